// Holds a checker to the oracle: verdicts exactly, and figures to the bounds that docs/exactness.md states.

import { deepStrictEqual, ok, strictEqual } from "node:assert";

/** The bound on twice-precision summation, for `terms` terms of total size `magnitude`. */
function twiceBound(terms, magnitude) {
  return ((terms + 8) * 2 ** -52) ** 2 * magnitude + 2 ** -1000;
}

export function assertNear(actual, expected, slack, what) {
  const near =
    Object.is(actual + 0, expected + 0) || Math.abs(actual - expected) <= 2 ** -50 * Math.abs(expected) + slack;
  ok(near || (slack === Infinity && Number.isFinite(actual)), `${what}: ${actual} should be ${expected}`);
}

function assertSameTest(actual, expected, slack, what) {
  strictEqual(actual.failed, expected.failed, `${what}.failed`);
  strictEqual(actual.pass, expected.pass, `${what}.pass`);
  assertNear(actual.maxViolation, expected.maxViolation, slack, `${what}.maxViolation`);
  const byIndex = (test) => test.worst.toSorted((a, b) => a.index - b.index);
  const [found, wanted] = [byIndex(actual), byIndex(expected)];
  deepStrictEqual(
    found.map(({ index }) => index),
    wanted.map(({ index }) => index),
    `${what}.worst`,
  );
  for (const [k, offender] of found.entries()) {
    for (const field of ["value", "violation"])
      assertNear(offender[field], wanted[k][field], slack, `${what}.${field}`);
  }
}

/** Each row's bound on the error of its activity. */
function rowSlacks({ matrix: { starts, indices, values } }, x) {
  return Array.from({ length: starts.length - 1 }, (_, i) => {
    let magnitude = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) magnitude += Math.abs(values[k] * x[indices[k]]) || 0;
    return twiceBound(starts[i + 1] - starts[i], magnitude);
  });
}

/** All that a checker says of a case from `hardCase`. */
export function answersOf(checker, { x, y }) {
  return {
    feasible: checker.isFeasible(x),
    report: checker.check({ x, rowDual: y }, { worst: Infinity }),
    activity: checker.activity(x),
    residual: checker.residual(x),
  };
}

export function assertAgrees(actual, expected, { model, x, y }) {
  strictEqual(actual.feasible, expected.feasible, "isFeasible");
  strictEqual(actual.report.verdict === "infeasible", !expected.feasible, "verdict");
  const slacks = rowSlacks(model, x);
  for (const [i, slack] of slacks.entries()) {
    assertNear(actual.activity[i], expected.activity[i], slack, `activity[${i}]`);
    // Halfway between crossed sides, either sign is right.
    const read = model.rowLower[i] > model.rowUpper[i] ? Math.abs : Number;
    assertNear(read(actual.residual[i]), read(expected.residual[i]), slack, `residual[${i}]`);
  }

  const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value) || 0), 0);
  const dualSlack = twiceBound(y.length, y.length * largest(y) * largest(model.matrix.values));
  const testSlacks = { rows: largest(slacks), bounds: 0, integrality: 0, dualColumns: dualSlack, dualRows: 0 };
  for (const [name, slack] of Object.entries(testSlacks)) {
    assertSameTest(actual.report.tests[name], expected.report.tests[name], slack, name);
  }
  const costs = x.reduce((sum, value, j) => sum + (Math.abs(value * model.colCost[j]) || 0), 0);
  assertNear(actual.report.objective, expected.report.objective, twiceBound(x.length, costs), "objective");
}
