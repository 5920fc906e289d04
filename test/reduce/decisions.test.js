// Each of the nine groups decides something, through either of its parts.

import { reduceBounds } from "feastol";
import { describe, expect, test } from "vitest";
import { toleranceConflicts } from "../../dist/reduce/warnings.js";
import { resolveTolerances } from "../../dist/tolerances/resolve.js";
import { INF, modelOf } from "./models.js";

/** The quantity that is tested, and its referent. Below them the outcome is `under`, and above them `over`. */
const DECISIONS = {
  // x ≤ 100 becomes x ≤ 90.
  levelChange: {
    model: modelOf([[-INF, [1], 90]], { colUpper: [100] }),
    quantity: 10,
    referent: 100,
    outcome: (result) => result.colUpper[0],
    under: 90,
    over: 100,
  },
  // The first column gives y ≤ 100, and the second y ≤ 90.
  priceChange: {
    model: modelOf([[1, [1, 1], INF]], { colCost: [100, 90] }),
    quantity: 10,
    referent: 100,
    outcome: (result) => result.prices.upper[0],
    under: 90,
    over: 100,
  },
  // x ≥ 101 and x ≤ 99 share the gap of 2.
  primalInfeasible: {
    model: modelOf([[101, [1], INF]], { colUpper: [99] }),
    quantity: 1,
    referent: 100,
    outcome: (result) => result.status === "infeasible",
    under: true,
    over: false,
  },
  // y ≤ 99 and y ≥ 101.
  dualInfeasible: {
    model: modelOf([[0, [1, -1], 0]], { colCost: [99, -101] }),
    quantity: 1,
    referent: 100,
    outcome: (result) => result.prices.status === "infeasible",
    under: true,
    over: false,
  },
  fixVariable: {
    model: modelOf([[-INF, [1], 100]], { colLower: [99] }),
    quantity: 1,
    referent: 100,
    outcome: (result) => result.colUpper[0],
    under: 100,
    over: 99,
  },
  // 99 ≤ y ≤ 100.
  fixPrice: {
    model: modelOf([[0, [1, -1], 0]], { colCost: [100, -99] }),
    quantity: 1,
    referent: 100,
    outcome: (result) => result.prices.fixed,
    under: [],
    over: [0],
  },
  // The second row raises x to 10. The first, x + 100y ≤ 110, is read again only if its entry for x is not zero.
  originalZero: {
    model: modelOf(
      [
        [-INF, [1, 100], 110],
        [1000, [100, 0], INF],
      ],
      { colUpper: [20, 1.09] },
    ),
    quantity: 1,
    referent: 100,
    outcome: (result) => result.colUpper[1],
    under: 1,
    over: 1.09,
  },
  // x + y ≥ 50.5 with y ≤ 49.5 leaves 1 for x.
  computedZero: {
    model: modelOf([[50.5, [1, 1], INF]], { colLower: [-5, 0], colUpper: [INF, 49.5] }),
    quantity: 1,
    referent: 100,
    outcome: (result) => result.colLower[0],
    under: 1,
    over: 0,
  },
  pivot: {
    model: modelOf([[-INF, [1, 100], 7]]),
    quantity: 1,
    referent: 100,
    outcome: (result) => result.colUpper[0],
    under: 7,
    over: INF,
  },
};

describe.each(Object.entries(DECISIONS))("%s", (group, { model, quantity, referent, outcome, under, over }) => {
  test.each([
    ["absolute", quantity],
    ["relative", quantity / referent],
  ])("decides by its %s part", (part, threshold) => {
    const at = (value) =>
      outcome(reduceBounds(model, { tolerances: { [group]: { absolute: 0, relative: 0, [part]: value } } }));
    expect(at(threshold * 0.99)).toEqual(under);
    expect(at(threshold * 1.01)).toEqual(over);
  });
});

test("a refused pivot, unlike a zero, still links its row and column", () => {
  const { model, outcome, under } = DECISIONS.originalZero;
  expect(outcome(reduceBounds(model, { tolerances: { pivot: { absolute: 2 } } }))).toBe(under);
});

test("a fixing tolerance that is not below its infeasibility tolerance gets a warning", () => {
  const messages = (input) => toleranceConflicts(resolveTolerances(input, false)).map(({ message }) => message);
  expect(messages(undefined)).toEqual([]);
  expect(messages({ fixVariable: { absolute: 1e-6 } })).toEqual([expect.stringMatching(/^fixVariable.absolute/)]);
  expect(messages({ fixPrice: { relative: 1e-3 } })).toEqual([expect.stringMatching(/dualInfeasible.relative/)]);
  expect(messages({ fixVariable: { absolute: 0 }, primalInfeasible: { absolute: 0, relative: 0 } })).toEqual([]);
});
