import { fromGlpk } from "feastol/adapters";
import GLPK from "glpk.js/node";
import { expect, test } from "vitest";
import { check, codesOf, expectRefusal, rangesOf } from "./check.js";

const glpk = await GLPK();
const terms = (coefficients) => Object.entries(coefficients).map(([name, coef]) => ({ name, coef }));
const row = (name, coefficients, type, lb, ub) => ({ name, vars: terms(coefficients), bnds: { type, lb, ub } });
const problem = (direction, costs, subjectTo, rest) => ({
  name: "test",
  objective: { direction, name: "cost", vars: terms(costs) },
  subjectTo,
  ...rest,
});
const solved = (lp) => fromGlpk(lp, glpk.solve(lp, { msglev: glpk.GLP_MSG_OFF }));

// max 3x + 2y with x + y ≤ 4 and 2x ≤ 5 has (2.5, 1.5), with prices 2 and 0.5.
const plan = (rest, names = ["both", "first"]) =>
  problem(
    glpk.GLP_MAX,
    { x: 3, y: 2 },
    [row(names[0], { x: 1, y: 1 }, glpk.GLP_UP, 0, 4), row(names[1], { x: 2 }, glpk.GLP_UP, 0, 5)],
    rest,
  );

test("an LP is proved optimal by its duals", () => {
  const adapted = solved(plan());
  expect([...adapted.solution.rowDual]).toEqual([2, 0.5]);
  expect(check(adapted)).toMatchObject({ verdict: "optimal", objective: 10.5 });
  expect(fromGlpk(plan(), glpk.solve(plan()).result)).toEqual(adapted);
});

test("each bound type reads only its own fields", () => {
  const types = { free: glpk.GLP_FR, lower: glpk.GLP_LO, upper: glpk.GLP_UP, double: glpk.GLP_DB, fixed: glpk.GLP_FX };
  const bounds = Object.entries(types).map(([name, type]) => ({ name, type, lb: 2, ub: 7 }));
  const rows = bounds.map(({ name, type }) => row(`${name} row`, { [name]: 1 }, type, 1, 9));
  rows[4].bnds.lb = 2;
  const adapted = solved(problem(glpk.GLP_MIN, { lower: 1, upper: -1 }, rows, { bounds }));
  expect(rangesOf(adapted)).toMatchObject({
    free: [-Infinity, Infinity],
    lower: [2, Infinity],
    upper: [-Infinity, 7],
    double: [2, 7],
    fixed: [2, 2],
    "upper row": [-Infinity, 9],
    "fixed row": [2, 2],
  });
  expect(check(adapted)).toMatchObject({ verdict: "optimal", objective: -5 });
});

test("generals and binaries are integers, and a binary's own bounds are set aside with a warning", () => {
  const bounds = [{ name: "y", type: glpk.GLP_FX, lb: 0, ub: 0 }];
  const adapted = solved(plan({ generals: ["x", "unused"], binaries: ["y"], bounds }));
  expect([...adapted.model.integrality]).toEqual([1, 1, 1]);
  expect(check(adapted)).toMatchObject({ verdict: "feasible", objective: 8 });
  expect(codesOf(adapted)).toEqual(["ignored-bounds"]);
});

test("of a repeated cost the last counts, with a warning", () => {
  const lp = plan();
  lp.objective.vars.push({ name: "x", coef: 1 });
  const adapted = solved(lp);
  expect(check(adapted)).toMatchObject({ verdict: "optimal", objective: 8 });
  expect(codesOf(adapted)).toEqual(["repeated-cost"]);
});

test("rows that share a name have no duals, with a warning", () => {
  const adapted = solved(plan({}, ["same", "same"]));
  expect([check(adapted).verdict, codesOf(adapted)]).toEqual(["feasible", ["duals-unmatched"]]);
});

test("catches x = 0 given as optimal for 2000x ≥ 1", () => {
  const adapted = solved(problem(glpk.GLP_MIN, { x: 1 }, [row("need", { x: 2000 }, glpk.GLP_LO, 1, 0)]));
  expect(adapted.solution.status).toBe("GLP_OPT");
  expect(check(adapted)).toMatchObject({ verdict: "infeasible", tests: { rows: { maxViolation: 1 } } });
});

test("what cannot be checked is refused with its cause", () => {
  const { result } = glpk.solve(plan());
  expectRefusal(() => solved(problem(glpk.GLP_MIN, { x: 1 }, [row("r", { x: 1 }, glpk.GLP_UP, 0, -1)])), /"GLP_UNDEF"/);
  expectRefusal(() => fromGlpk(plan(), { ...result, vars: { ...result.vars, z: 1 } }), /names "z"/);
  expectRefusal(() => fromGlpk(plan(), { ...result, vars: { x: 1 } }), /no value for "y"/);
  expectRefusal(() => fromGlpk(plan(), Promise.resolve(result)), /awaited/);
  expectRefusal(() => fromGlpk(plan({ bounds: [{ name: "x", type: 9 }] }), result), /bound type of variable "x"/);
  expectRefusal(() => fromGlpk(plan({ bounds: [{ name: "x", type: glpk.GLP_LO }] }), result), /lb of variable "x"/);
});
