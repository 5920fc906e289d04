import { describe, expect, test } from "vitest";
import { backends } from "../support/backends.js";
import { denseModel } from "../support/models.js";

describe.each(backends)("$title", ({ checker: checkerOf }) => {
  function verdicts(model, points) {
    const checker = checkerOf(model);
    const found = points.map((x) => checker.isFeasible(x));
    expect(points.map((x) => checker.check(x).verdict === "feasible")).toEqual(found);
    expect([...checker.areFeasible(points.flat())].map(Boolean)).toEqual(found);
    return found;
  }

  test("an SOS1 has one value that is not zero, and an SOS2 two neighbours by weight", () => {
    const set = (type) =>
      denseModel([], { numCols: 4, sos: [{ type, columns: [0, 1, 2, 3], weights: [1, 3, 2, 4], name: "s" }] });
    const points = [
      [0, 0, 0, 0],
      [0, -5, 1e-7, 0],
      [1, 0, 2, 0],
      [0, 2, 0, -1],
      [1, 2, 0, 0],
      [0, 3, 1, 2],
    ];
    expect(verdicts(set(1), points)).toEqual([true, true, false, false, false, false]);
    expect(verdicts(set(2), points)).toEqual([true, true, true, true, false, false]);
    expect(checkerOf(set(2)).check([0, 3, 1, 2]).tests.sos.worst).toMatchObject([{ name: "s", violation: 1 }]);
  });

  test.each([0, 1])("an indicator's row applies only while its column is %d", (value) => {
    const model = denseModel(
      [
        [-Infinity, [1, 0], 2],
        [0, [1, 0], 9],
      ],
      { colCost: [-1, 0], integrality: [0, 1], indicators: [{ row: 0, column: 1, value }] },
    );
    expect(
      verdicts(model, [
        [5, value],
        [5, 1 - value],
        [2, value],
        [5, value + 1e-7],
        [10, 1 - value],
      ]),
    ).toEqual([false, true, true, false, false]);
    expect([value, 1 - value].map((z) => checkerOf(model).residual([5, z])[0])).toEqual([3, 0]);
    // A row that can be switched off proves no bound.
    expect(checkerOf(model).check({ x: [2, value], rowDual: [-1, 0] }).verdict).toBe("feasible");
  });
});
