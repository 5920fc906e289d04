import { fromYalps } from "feastol/adapters";
import { expect, test } from "vitest";
import { inRange, lessEq, solve } from "yalps";
import { check, codesOf, expectRefusal, rangesOf } from "./check.js";

const solved = (model, options) => fromYalps(model, solve(model, options));

// max 3x + 2y with x + y ≤ 4 and 2x ≤ 5 has (2.5, 1.5), or (2, 2) in integers.
const plan = {
  objective: "profit",
  constraints: { both: lessEq(4), first: { max: 5 } },
  variables: { x: { profit: 3, both: 1, first: 2, colour: 7 }, y: { profit: 2, both: 1 }, idle: { profit: -1 } },
};

test.each([
  [{}, [2.5, 1.5, 0], [0, 0, 0]],
  [{ integers: true }, [2, 2, 0], [1, 1, 1]],
  [{ integers: new Set(["x"]), binaries: ["y"] }, [2, 1, 0], [1, 1, 0]],
  [{ binaries: true, integers: false }, [1, 1, 0], [1, 1, 1]],
  [{ direction: "minimize", binaries: ["idle"] }, [0, 0, 1], [0, 0, 1]],
])("an object model with %o", (changes, x, integrality) => {
  const adapted = solved({ ...plan, ...changes });
  expect([[...adapted.solution.x], [...adapted.model.integrality]]).toEqual([x, integrality]);
  expect(check(adapted)).toMatchObject({ verdict: "feasible", tests: { objective: { pass: true } } });
});

test("Maps and arrays take keys of any type, and repeats go as in yalps", () => {
  const [chair, wood, value] = [{ name: "chair" }, {}, Symbol("value")];
  const adapted = solved({
    objective: value,
    constraints: [
      [wood, inRange(1, 20)],
      [wood, { max: 12 }],
      [1, { equal: 2, max: 0 }],
      [value, { max: 99 }],
    ],
    variables: new Map([
      [
        chair,
        [
          [wood, 100],
          [wood, 3],
          [value, 5],
        ],
      ],
      [7, new Map([[1, 1]])],
    ]),
  });
  expect(rangesOf(adapted)).toMatchObject({ "#0": [1, 12], 1: [2, 2], chair: [0, Infinity] });
  expect(check(adapted)).toMatchObject({ verdict: "feasible", objective: 20 });
});

test("variables that share a key need their zeros listed", () => {
  const model = {
    ...plan,
    variables: [
      ["x", { profit: 1, both: 1 }],
      ["x", { profit: 2, both: 1 }],
    ],
  };
  expect([...solved(model, { includeZeroVariables: true }).solution.x]).toEqual([0, 4]);
  expectRefusal(() => solved(model), /includeZeroVariables/);
});

test("a misspelt limit gets a warning", () => {
  expect(codesOf(solved({ ...plan, constraints: { both: { max: 4, minimum: 1 } } }))).toEqual(["ignored-field"]);
});

test("catches the rounded answer to 3e6·x ≥ 1", () => {
  const model = { direction: "minimize", objective: "cost", constraints: { need: { min: 1 } } };
  const report = check(solved({ ...model, variables: { x: { cost: 1, need: 3e6 } } }));
  expect(report.verdict).toBe("infeasible");
  expect(report.tests.rows.worst[0]).toMatchObject({ name: "need", value: expect.closeTo(0.99, 12) });
});

test("what cannot be checked is refused with its cause", () => {
  expectRefusal(() => solved({ ...plan, constraints: { both: { max: -1 } } }), /"infeasible"/);
  expectRefusal(() => solved({ ...plan, constraints: {} }), /"unbounded"/);
  expectRefusal(() => solved({ ...plan, integers: true }, { timeout: 0 }), /"timedout"/);
  expectRefusal(() => solved({ ...plan, integers: ["X"] }), /integers names "X"/);
  expectRefusal(() => solved({ ...plan, constraints: Object.entries(plan.constraints).values() }), /used up/);
  expectRefusal(() => fromYalps(plan, { ...solve(plan), variables: [["z", 1]] }), /names "z"/);
  expectRefusal(() => fromYalps({ ...plan, variables: { x: { both: "one" } } }, solve(plan)), /"x" in "both"/);
});
