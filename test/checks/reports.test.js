// Wrong answers from public bug reports, each as a small model.

import { describe, expect, test } from "vitest";
import { backends } from "../support/backends.js";
import { denseModel } from "../support/models.js";

describe.each(backends)("$title", ({ checker: checkerOf }) => {
  // https://github.com/coin-or/pulp/issues/238
  test("a knapsack over by one", () => {
    const model = denseModel([[-Infinity, [392, 1347], 6000]], {
      colLower: [1, 1],
      colUpper: [15, 4],
      integrality: [1, 1],
    });
    expect(checkerOf(model).check([5, 3])).toMatchObject({
      verdict: "infeasible",
      tests: { rows: { maxViolation: 1 } },
    });
  });

  // https://github.com/JWally/jsLPSolver/issues/111
  test("NaN called feasible", () => {
    const report = checkerOf(denseModel([[-1, [1, -1], Infinity]], { colLower: [0, 0] })).check([NaN, 0]);
    expect(report).toMatchObject({ verdict: "infeasible", tests: { rows: { failed: 1, maxViolation: NaN } } });
  });

  // https://github.com/jvail/glpk.js/issues/33
  test("flow through a closed switch", () => {
    const names = { rowNames: ["link"], colNames: ["flow", "open"] };
    const checker = checkerOf(
      denseModel([[0, [-1, 1e6], Infinity]], {
        colLower: [0, 0],
        colUpper: [Infinity, 1],
        integrality: [0, 1],
        ...names,
      }),
    );
    expect(checker.check([0.9375, 9.375e-7])).toMatchObject({
      verdict: "feasible",
      warnings: [{ code: "rounding-breaks-rows", message: expect.stringMatching(/"link".* 0\.9375,.*"open"/) }],
    });
    expect(checker.check([0.9375, 1 - 1e-7]).warnings).toEqual([]);
  });

  // https://github.com/Specy/microlp/issues/7
  test("a big-M row that only a relative tolerance passes", () => {
    const checker = checkerOf(
      denseModel([[-999_990, [1, -1e6], 10]], { colLower: [1, 0], colUpper: [Infinity, 1], integrality: [0, 1] }),
    );
    expect(checker.check([1, 1])).toMatchObject({ verdict: "infeasible", tests: { rows: { maxViolation: 9 } } });
    expect(checker.check([1, 1], { tolerances: "miplib" })).toMatchObject({
      verdict: "feasible",
      tests: { rows: { maxViolation: 9 } },
    });
  });

  // https://github.com/rust-or/good_lp/issues/82
  test("the duals of a maximum, and one of them flipped", () => {
    const rows = [
      [-Infinity, [2, 3, 4, 7], 4600],
      [-Infinity, [3, 4, 5, 6], 5000],
      [400, [0, 0, 0, 1], Infinity],
      [950, [1, 1, 1, 1], 950],
    ];
    const checker = checkerOf(denseModel(rows, { sense: "max", colCost: [4, 6, 7, 8], colLower: [0, 0, 0, 0] }));
    const x = [0, 400, 150, 400];
    expect(checker.check({ x, rowDual: [1, 0, -2, 3] })).toMatchObject({ verdict: "optimal", dualObjective: 6650 });
    expect(checker.check({ x, rowDual: [1, 0, 2, 3] })).toMatchObject({
      verdict: "feasible",
      tests: { dualRows: { pass: false } },
    });
  });
});
