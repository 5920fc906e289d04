import { fromJsLpSolver } from "feastol/adapters";
import solver from "javascript-lp-solver";
import { expect, test } from "vitest";
import { check, codesOf, expectRefusal } from "./check.js";

const solved = (model, full) => fromJsLpSolver(model, solver.Solve(model, undefined, full));

// max 3x + 2y with x + y ≤ 4 and 2x ≤ 5 has (2.5, 1.5), or (2, 2) in integers.
const plan = {
  optimize: "profit",
  opType: "max",
  constraints: { both: { max: 4 }, first: { max: 5, priority: "required" } },
  variables: { x: { profit: 3, both: 1, first: 2 }, y: { profit: 2, both: "1" }, idle: { profit: -1 } },
};

test.each([
  [{}, [2.5, 1.5, 0]],
  [{ ints: { x: 1, y: 0 } }, [2, 2, 0]],
  [{ binaries: { y: true } }, [2.5, 1, 0]],
  [{ constraints: { both: { equal: 1 }, first: { equal: 5 } }, unrestricted: { y: 1 } }, [2.5, -1.5, 0]],
  [{ optimize: "y" }, [0, 4, 0]],
])("a model with %j, in the short and the full result", (changes, x) => {
  for (const full of [false, true]) {
    const adapted = solved({ ...plan, ...changes }, full);
    expect([...adapted.solution.x]).toEqual(x);
    expect(check(adapted)).toMatchObject({ verdict: "feasible", tests: { objective: { pass: true } } });
  }
});

test("the kinds of variable reach the check", () => {
  const failing = (changes, point) => {
    const { tests } = check(fromJsLpSolver({ ...plan, ...changes }, { feasible: true, result: 0, ...point }));
    return ["rows", "bounds", "integrality"].filter((name) => !tests[name].pass);
  };
  expect(failing({ ints: { x: 1 } }, { x: 0.5 })).toEqual(["integrality"]);
  expect(failing({ binaries: { x: 1 } }, { x: 2 })).toEqual(["bounds"]);
  expect(failing({}, { x: -1 })).toEqual(["bounds"]);
});

test("a variable named like a key of the result needs the full result", () => {
  const model = { ...plan, variables: { result: plan.variables.x } };
  expect([...solved(model, true).solution.x]).toEqual([2.5]);
  expectRefusal(() => solved(model), /variable "result" shares its name/);
});

test("a field that the solver does not read gets a warning", () => {
  expect(codesOf(solved({ ...plan, integers: { x: 1 } }))).toEqual(["ignored-field"]);
});

test("catches the rounded answer to 3e6·x ≥ 1", () => {
  const model = { optimize: "cost", constraints: { need: { min: 1 } }, variables: { x: { cost: 1, need: 3e6 } } };
  const report = check(solved(model));
  expect(report.verdict).toBe("infeasible");
  expect(report.tests.rows.worst[0]).toMatchObject({ name: "need", value: expect.closeTo(0.99, 12) });
});

test("catches a limit on the objective, which the solver drops", () => {
  const report = check(solved({ ...plan, constraints: { ...plan.constraints, profit: { max: 6 } } }));
  expect(report.tests.rows.worst).toMatchObject([{ name: "profit", value: 10.5 }]);
});

test("what cannot be checked is refused with its cause", () => {
  expectRefusal(() => solved({ ...plan, constraints: { both: { max: -1 } } }), /"feasible: false"/);
  expectRefusal(() => solved({ ...plan, constraints: {} }), /"bounded: false"/);
  expectRefusal(() => solved({ ...plan, constraints: { both: { max: 4, weight: 9 } } }), /"both" has a weight/);
  expectRefusal(() => solved({ ...plan, ints: { X: 1 } }), /ints names "X"/);
  const result = solver.Solve(plan);
  expectRefusal(
    () => fromJsLpSolver({ ...plan, optimize: { profit: "max", both: "min" } }, result),
    /"profit", "both"/,
  );
  expectRefusal(() => fromJsLpSolver({ ...plan, external: { solver: "lpsolve" } }, result), /external/);
  expectRefusal(() => fromJsLpSolver(plan, { ...result, z: 1 }), /names "z"/);
});
