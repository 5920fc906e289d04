import fc from "fast-check";
import { isAtLeast, isAtMost, isEqual, isInteger, isZero, norm, testVector } from "feastol";
import { describe, expect, test } from "vitest";
import { assertNear } from "../support/agreement.js";
import { targets } from "../support/backends.js";
import { NUMBERS, ulps } from "../support/models.js";
import { randomFrom } from "../support/random.js";

describe("single values", () => {
  test("follow the note's formulas", () => {
    const tolerance = { absolute: 1, relative: 0.25 };
    expect([6, ulps(6, 1), 2, ulps(2, -1)].map((v) => isEqual(v, 4, tolerance))).toEqual([true, false, true, false]);
    expect([isAtMost(-100, 4, tolerance), isAtLeast(-100, 4, tolerance), isAtLeast(100, 4, tolerance)]).toEqual([
      true,
      false,
      true,
    ]);
    // v − 4 ≤ 1 + (4 + v)/4 up to v = 8.
    expect([8, ulps(8, 1)].map((v) => isAtMost(v, 4, { ...tolerance, form: "symmetric" }))).toEqual([true, false]);
    expect([1e-6, -1e-6, ulps(1e-6, 1), NaN].map((v) => isZero(v))).toEqual([true, true, false, false]);
    expect([isAtMost(1, Infinity), isAtMost(Infinity, Infinity), isAtMost(1, -Infinity), isEqual(NaN, 1)]).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });

  test("1,000,000.1 rounds at a relative 1e-6, and 1.1 does not", () => {
    const relative = { absolute: 0, relative: 1e-6 };
    expect([1_000_000.1, 1.1].map((v) => isInteger(v, relative))).toEqual([true, false]);
    expect([1_000_000.1, 0.999999, -3.000001, Infinity].map((v) => isInteger(v))).toEqual([false, true, true, false]);
  });
});

describe.each(targets.filter(({ threads }) => threads === 1))("vectors on $title", ({ backend, forced }) => {
  const normOf = (values, kind) => forced(() => norm(values, kind, { backend }));

  test("give what the tests of single values give", () => {
    const single = { equal: isEqual, atMost: isAtMost, atLeast: isAtLeast };
    const agrees = (seed, length, numbers, name, absolute, relative, form) => {
      const random = randomFrom(seed);
      const compares = name in single;
      const tolerance = compares ? { absolute, relative, form } : { absolute, relative };
      const referent = Float64Array.from({ length }, () =>
        compares ? NUMBERS[numbers](random) : name === "zero" ? 0 : random.below(9),
      );
      const values = referent.map((V) =>
        ulps(V + random.sign() * random.pick([0, absolute, absolute + relative * Math.abs(V)]), random.below(3) - 1),
      );
      const passes = (v, i) =>
        compares ? single[name](v, referent[i], tolerance) : (name === "zero" ? isZero : isInteger)(v, tolerance);
      const { worst } = forced(() =>
        testVector(name, values, { backend, tolerance, worst: Infinity, ...(compares && { referent }) }),
      );
      expect(worst.map(({ index }) => index).sort((a, b) => a - b)).toEqual(
        [...values.keys()].filter((i) => !passes(values[i], i)),
      );
    };
    const [lengths, sizes] = [fc.constantFrom(0, 1, 7, 9, 33, 33, 4101), fc.constantFrom(0, 1e-6, 2 ** -12)];
    const names = fc.constantFrom("equal", "atMost", "atLeast", "zero", "integer");
    const numbers = fc.constantFrom(...Object.keys(NUMBERS));
    fc.assert(
      fc.property(fc.nat(), lengths, numbers, names, sizes, sizes, fc.constantFrom("referent", "symmetric"), agrees),
      { seed: 7, numRuns: 80 },
    );
  });

  test("take one referent for all", () => {
    const found = forced(() => testVector("atMost", [1, 5, 2, 3], { backend, referent: 2, worst: 1 }));
    expect(found).toMatchObject({
      pass: false,
      failed: 2,
      maxViolation: 3,
      worst: [{ index: 1, value: 5, referent: 2 }],
    });
  });

  test.each([1, 2 ** 1000, 2 ** -1070])("have norms that neither overflow nor underflow at scale %d", (scale) => {
    expect([1, 2, Infinity].map((kind) => normOf([3 * scale, 0, -4 * scale], kind) / scale)).toEqual([7, 5, 4]);
  });

  test("have norms that show NaN and infinities", () => {
    for (const kind of [1, 2, Infinity]) {
      expect([[], [1, NaN, 9], [Infinity, 1], [Infinity, NaN]].map((values) => normOf(values, kind))).toEqual([
        0,
        NaN,
        Infinity,
        NaN,
      ]);
    }
  });

  test.each(Object.keys(NUMBERS))("have accurate norms of many %s", (numbers) => {
    const random = randomFrom(8);
    const values = Float64Array.from({ length: 10_003 }, () => NUMBERS[numbers](random));
    for (const kind of [1, 2, Infinity])
      assertNear(normOf(values, kind), norm(values, kind, { backend: "oracle" }), 0, `norm ${kind}`);
  });
});
