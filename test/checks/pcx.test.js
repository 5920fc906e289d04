import { describe, expect, test } from "vitest";
import { backends } from "../support/backends.js";
import { denseModel } from "../support/models.js";

describe.each(backends)("PCx's tests on $title", ({ checker: checkerOf }) => {
  test("measure only the excess, against the finite referents", () => {
    // At (5, 3) the residuals are 3 and 0 on the rows and 4 and 0 on the columns. V is (2, 6, 3, 0, 1) in size.
    const model = denseModel(
      [
        [2, [1, 0], 2],
        [-6, [0, 1], 4],
      ],
      { colLower: [-3, 0], colUpper: [1, Infinity] },
    );
    const figures = [1, 2, Infinity].map((norm) => checkerOf(model).pcx({ x: [5, 3] }, { norm }).primal);
    expect(figures.map(({ residualNorm }) => residualNorm)).toEqual([7, 5, 4]);
    expect(figures.map(({ referentNorm }) => referentNorm)).toEqual([12, expect.closeTo(Math.sqrt(50), 14), 6]);
    const passes = (options) =>
      checkerOf(model).pcx({ x: [5, 3] }, { norm: Infinity, tolerance: 0.6, ...options }).pass;
    expect([passes({}), passes({ scale: "max" }), passes({ tolerance: 0.57 })]).toEqual([true, false, false]);
  });

  test("cover the duals and the gap", () => {
    // min 3a + 4b with a + b ≥ 1: the optimum is 3, and the dual is 3.
    const checker = checkerOf(denseModel([[1, [1, 1], Infinity]], { colLower: [0, 0], colCost: [3, 4] }));
    const x = [1, 0];
    expect(checker.pcx({ x, rowDual: [3], colDual: [0, 1] })).toMatchObject({
      pass: true,
      dual: { residualNorm: 0, referentNorm: 5 },
      gap: { referentNorm: 3 },
    });
    expect(checker.pcx({ x, rowDual: [2] })).toMatchObject({
      pass: false,
      dual: { pass: true },
      gap: { pass: false, residualNorm: 1 },
    });
    for (const colDual of [undefined, [-2, -1]])
      expect(checker.pcx({ x, rowDual: [5], colDual }, { norm: 1 }).dual.residualNorm).toBe(3);
    expect(checker.pcx({ x, rowDual: [3], colDual: [0, 3] }).dual.residualNorm).toBe(2);
    for (const spoiled of [{ x: [NaN, 0] }, { rowDual: [NaN] }, { rowDual: [3], colDual: [0, NaN] }])
      expect(checker.pcx({ x, ...spoiled }).pass).toBe(false);
  });

  test("point out a row that a large referent hides", () => {
    const model = denseModel(
      [
        [1e9, [1, 0], 1e9],
        [0, [0, 1], 0],
      ],
      { rowNames: ["big", "small"] },
    );
    const { pass, warnings } = checkerOf(model).pcx({ x: [1e9, 1] });
    expect(pass).toBe(true);
    expect(warnings).toEqual([{ code: "norm-hides-row", message: expect.stringContaining('"small"') }]);
  });
});
