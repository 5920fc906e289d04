import { describe, expect, test } from "vitest";
import { backends } from "../support/backends.js";
import { denseModel } from "../support/models.js";

// min 3000a with 3000a ≥ 1000: a is 1/3, and the dual is 1.
const model = denseModel([[1000, [3000], Infinity]], { colCost: [3000] });
const rounding = { digits: 4, advice: "Print more.", x: [5e-5], rowDual: [5e-4] };

describe.each(backends)("$title", ({ checker: checkerOf }) => {
  const checker = checkerOf(model);

  test("keeps the verdict on the numbers given, and says first that rounding explains it", () => {
    const report = checker.check({
      x: [0.3333],
      objective: 1000,
      rounding,
      warnings: [{ code: "other", message: "" }],
    });
    expect(report).toMatchObject({ verdict: "infeasible", tests: { objective: { pass: false } } });
    expect(report.warnings.map(({ code }) => code)).toEqual(["rounded-input", "other"]);
    expect(report.warnings[0].message).toMatch(/4 digits.*Print more\./);
  });

  test("widens by what rounding explains, and no more", () => {
    const allowing = (solution) => checker.check({ ...solution, rounding }, { allowRounding: true });
    expect(allowing({ x: [0.3333], rowDual: [1.0004], objective: 1000 })).toMatchObject({
      verdict: "optimal",
      tests: { objective: { pass: true } },
    });
    expect(allowing({ x: [0.3333], rowDual: [1.001] }).verdict).toBe("feasible");
    expect(allowing({ x: [0.3332] })).toMatchObject({
      verdict: "infeasible",
      warnings: [],
      tests: { rows: { worst: [{ allowed: expect.closeTo(0.150002, 9) }] } },
    });
  });

  test("does not blame rounding for a wrong claim, or where nothing fails", () => {
    expect(checker.check({ x: [0.3333], objective: 1001, rounding }).warnings).toEqual([]);
    expect(checker.check({ x: [0.3334], rounding }).warnings).toEqual([]);
  });

  test("widens bounds too", () => {
    const bounded = checkerOf(denseModel([], { numCols: 1, colLower: [1 / 3] }));
    expect(
      [0.3333, 0.3332].map(
        (a) => bounded.check({ x: [a], rounding: { ...rounding, rowDual: [] } }, { allowRounding: true }).verdict,
      ),
    ).toEqual(["feasible", "infeasible"]);
  });
});
