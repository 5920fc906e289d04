import { createReducer, FeastolError, reduceBounds } from "feastol";
import { describe, expect, test } from "vitest";
import { admits, boundsOf, codesOf, firstGap, INF, modelOf, twoByTwo } from "./models.js";

describe("bounds from single rows", () => {
  test("exact data give exact bounds", () => {
    // 2x + 4y ≤ 8 and y ≥ 1 give x ≤ 2 and y ≤ 2.
    const model = modelOf([[-INF, [2, 4], 8]], { colLower: [0, 1] });
    const result = reduceBounds(model);
    expect(result).toMatchObject({ status: "reduced", fixed: [], rounds: 2, capped: false, warnings: [] });
    expect(boundsOf(result)).toEqual([
      [0, 2],
      [1, 2],
    ]);
    expect(model.colUpper[0]).toBe(INF);
    expect(structuredClone(result)).toEqual(result);
  });

  test("an inexact quotient is rounded outward", () => {
    // The double 1/3 is below a third.
    const result = reduceBounds(modelOf([[-1, [3], 1]], { colLower: [-INF] }));
    for (const bound of [-result.colLower[0], result.colUpper[0]]) {
      expect(bound).toBeGreaterThan(1 / 3);
      expect(bound).toBeCloseTo(1 / 3, 15);
    }
  });

  test("one infinite term gets a bound, and two give none", () => {
    const rows = [[-INF, [1, 1], 4]];
    expect(boundsOf(reduceBounds(modelOf(rows, { colLower: [-INF, 1] })))).toEqual([
      [-INF, 3],
      [1, INF],
    ]);
    expect(reduceBounds(modelOf(rows, { colLower: [-INF, -INF] })).status).toBe("unchanged");
  });

  test("terms that cancel cost no accuracy", () => {
    const model = modelOf([[-INF, [1e8, 1, -1e8, 1], 4]], { colLower: [1e8, 1, 1e8, 0], colUpper: [1e8, 1, 1e8, INF] });
    expect(reduceBounds(model).colUpper[3]).toBeCloseTo(3, 12);
    const huge = modelOf([[-INF, [1, 1], 5]], { colLower: [-1e17, 0], colUpper: [6, 1] });
    expect(reduceBounds(huge).colUpper[0]).toBeCloseTo(5, 12);
  });

  test("terms that overflow prove nothing", () => {
    const model = modelOf([[0, [1e300, -1e300], 0]], { colLower: [1e300, 1e300], colUpper: [1e300, 1e300] });
    expect(reduceBounds(model).status).toBe("unchanged");
  });

  test("integer columns are rounded within tolerance", () => {
    const upper = (entry, side) => reduceBounds(modelOf([[-INF, [entry], side]], { integrality: [1] })).colUpper[0];
    expect(upper(2, 7)).toBe(3);
    expect(upper(1, 2.999995)).toBe(3);
    expect(upper(1, 2.9999)).toBe(2);
    // x = 3 misses this row by only 5e-7.
    expect(upper(0.02, 0.0599995)).toBe(3);
  });

  test("a small entry does not turn a tolerated miss into a large one", () => {
    const result = reduceBounds(modelOf([[-INF, [1e-4], 0]]));
    expect(result.colUpper[0]).toBeCloseTo(1e-6 / 1e-4, 12);
  });

  test("a column that stands twice in a row counts with both parts", () => {
    // (1 − 2^-80)·x ≤ 1 allows a little more than 1.
    const matrix = { format: "coo", rows: [0, 0], cols: [0, 0], values: [1, -(2 ** -80)] };
    const result = reduceBounds(modelOf([[-INF, [0], 1]], { matrix, colUpper: [10] }));
    expect(result.colUpper[0]).toBeGreaterThan(1);
    expect(result.colUpper[0]).toBeCloseTo(1, 14);
  });

  test("a model with no rows or columns is unchanged", () => {
    expect(reduceBounds(modelOf([], { numCols: 0 }))).toMatchObject({ status: "unchanged", fixed: [], rounds: 0 });
  });

  test("a model too large for the cache is read to its last row", () => {
    // 2x ≤ j for each column j.
    const size = 70_001;
    const counting = (length) => Int32Array.from({ length }, (_, k) => k);
    const matrix = { format: "csr", starts: counting(size + 1), indices: counting(size), values: Array(size).fill(2) };
    const sides = { rowLower: Array(size).fill(-INF), rowUpper: counting(size) };
    const { colUpper } = reduceBounds({ numRows: size, numCols: size, matrix, ...sides });
    expect(colUpper.every((bound, j) => bound === j / 2)).toBe(true);
  });

  test("the cap on rounds is reported", () => {
    expect(reduceBounds(twoByTwo(), { maxRounds: 5 })).toMatchObject({ rounds: 5, capped: true, fixed: [] });
  });
});

describe("columns and rows that are not plain", () => {
  const semi = (rows, kind = 2) => reduceBounds(modelOf(rows, { colLower: [3], colUpper: [10], integrality: [kind] }));

  test("a semi-continuous column keeps its range apart from its zero", () => {
    expect(boundsOf(semi([[-INF, [1], 7.5]]))).toEqual([[3, 7.5]]);
    expect(boundsOf(semi([[-INF, [1], 7.5]], 3))).toEqual([[3, 7]]);
    expect(semi([[-INF, [1], 3]])).toMatchObject({ status: "reduced", fixed: [] });
    expect(semi([[-INF, [1], 2]])).toMatchObject({
      colLower: Float64Array.of(0),
      colUpper: Float64Array.of(0),
      fixed: [0],
    });
    expect(semi([[1, [1], 2]]).status).toBe("infeasible");
  });

  test("others are bounded as if it could be zero", () => {
    const model = modelOf([[-INF, [1, 1], 8]], { colLower: [3, 0], colUpper: [5, INF], integrality: [2, 0] });
    expect(reduceBounds(model).colUpper[1]).toBe(8);
  });

  test("an indicator row and a special ordered set tighten nothing", () => {
    const model = modelOf([[-INF, [1, 0], -1]], {
      colUpper: [9, 1],
      integrality: [0, 1],
      indicators: [{ row: 0, column: 1, value: 1 }],
      sos: [{ type: 1, columns: [0, 1] }],
    });
    expect(reduceBounds(model).status).toBe("unchanged");
  });
});

describe("infeasibility", () => {
  test("the proof names the chain, and nothing else", () => {
    const model = modelOf(
      [
        [-INF, [0, 0, 1], 9],
        [-INF, [1, 0, 0], 2],
        [-INF, [-1, 1, 0], 0],
        [5, [0, 1, 1], INF],
      ],
      { colUpper: [INF, INF, 1], rowNames: ["idle", "supply", "link", "demand"], colNames: ["x", "y", "z"] },
    );
    const { status, proof, prices } = reduceBounds(model);
    expect([status, prices]).toEqual(["infeasible", undefined]);
    expect(proof.map(({ kind, rowName, colName }) => [kind, rowName, colName])).toEqual([
      ["bound", undefined, "z"],
      ["derived", "supply", "x"],
      ["derived", "link", "y"],
      ["conflict", "demand", undefined],
    ]);
    expect(proof[1].message).toBe('row "supply" ≤ 2 gives column "x" ≤ 2.000001002');
    expect(proof[3].message).toBe('row "demand" ≥ 5 cannot be met: these bounds make it ≤ 3.000003003');
    expect(firstGap(model, proof)).toBe(-1);
  });

  test.each([
    ["an empty row", (by) => modelOf([[by, [0], INF]]), 1e-6],
    ["crossed sides", (by) => modelOf([[by, [1, 1], 0]], { colLower: [-INF, -INF] }), 2e-6],
    ["crossed bounds", (by) => modelOf([], { numCols: 1, colLower: [by], colUpper: [0] }), 2e-6],
    // x ≤ 1e-6, so y ≤ 1000x + 1e-6, and the last row is missed by another 1e-6.
    [
      "a chain that magnifies",
      (by) =>
        modelOf([
          [-INF, [1, 0], 0],
          [-INF, [-1000, 1], 0],
          [by, [0, 1], INF],
        ]),
      1.002e-3,
    ],
    ["an integer", (by) => modelOf([[by, [1], 0.5]], { integrality: [1] }), 1.1e-5],
  ])("%s is infeasible only past the tolerance", (_, make, threshold) => {
    expect(reduceBounds(make(threshold * 0.999)).status).not.toBe("infeasible");
    expect(reduceBounds(make(threshold * 1.001)).proof.at(-1).kind).toBe("conflict");
  });

  test("a proof may rest on every bound that one long row gives", () => {
    // Σx ≤ 1 gives each x ≤ 1 + 2001e-6, so Σx cannot reach 3000.
    const ones = Array(2000).fill(1);
    const { proof } = reduceBounds(
      modelOf([
        [-INF, ones, 1],
        [3000, ones, INF],
      ]),
    );
    const amount = (wanted) => proof.filter(({ kind }) => kind === wanted).length;
    expect(["bound", "derived", "conflict"].map(amount)).toEqual([2000, 2000, 1]);
  });

  test("a conflict without a proof gives the widened model's bounds, and says so", () => {
    const result = reduceBounds(
      modelOf([
        [-INF, [1, 0], 0],
        [-INF, [-1000, 1], 0],
        [5e-4, [0, 1], INF],
      ]),
    );
    expect(codesOf(result)).toEqual(["nearly-infeasible"]);
    expect(admits(result, [5e-7, 5e-4])).toBe(true);
  });

  test("a proof warns where the checker allows more", () => {
    expect(codesOf(reduceBounds(modelOf([[-INF, [1], -1]]), { tolerances: "miplib" }))).toEqual(["looser-check"]);
  });

  test("a model whose only point is feasible just within rounding keeps it", () => {
    const rows = [
      [[96.55, 0, -32.45, 88.78], 1216.06],
      [[-3.14, -78.02, 0, 0], -50.5404],
      [[0, 11.8, -21.94, 0], 3.422],
      [[0, 0, 91.59, -10.58], -35.25],
      [[79.17, 1.73, 0, -73.23], 411.403],
      [[-10.61, -94.66, 0, 76.88], 195.69],
    ].map(([entries, upper]) => [-INF, entries, upper]);
    const fields = { colLower: Array(4).fill(-100), colUpper: Array(4).fill(100), integrality: [0, 0, 1, 1] };
    const result = reduceBounds(modelOf(rows, fields));
    expect(result.status).toBe("reduced");
    expect(admits(result, [8.89, 0.29, 0, 4], { absolute: 1e-9 })).toBe(true);
  });
});

describe("fixing", () => {
  const pitfall = { fixVariable: { absolute: 1e-6 }, primalInfeasible: { absolute: 1e-9, relative: 0 } };

  test.each([[undefined], [pitfall]])("the 2×2 example ends at (2, 0) under %j", (tolerances) => {
    const result = reduceBounds(twoByTwo(), { tolerances });
    expect(boundsOf(result)).toEqual([
      [2, 2],
      [0, 0],
    ]);
    expect(result).toMatchObject({ status: "reduced", fixed: [0, 1], capped: false });
  });

  test("midpoints give the false conflict in sweep 22", () => {
    const result = reduceBounds(twoByTwo(), { tolerances: pitfall, fixing: "midpoint", trace: true });
    expect(result).toMatchObject({ status: "infeasible", rounds: 22 });
    expect(codesOf(result)).toEqual(["fix-tolerance", "false-conflict"]);
    expect(result.proof.map(({ kind }) => kind)).toEqual(["fixing", "fixing", "conflict"]);
    expect(result.trace).toHaveLength(21);
    for (const sweep of result.trace.slice(0, 20)) {
      const width = 2 ** (1 - sweep.round);
      expect(boundsOf(sweep)).toEqual([
        [2 - width, 2],
        [0, width],
      ]);
    }
  });

  test("midpoints do no harm while fixing is below infeasibility", () => {
    expect(reduceBounds(twoByTwo(), { fixing: "midpoint" })).toMatchObject({ status: "reduced", warnings: [] });
  });

  const step = 2 ** -32;
  test.each([
    ["the original lower bound", [1 - step, 1 + step], [-INF, INF], 1 - step],
    ["the original upper bound", [0, 1 + step], [1 - step, INF], 1 + step],
    ["an integer inside", [0, 9], [1 - step, 1 + 2 * step], 1],
    ["the midpoint", [0, 9], [1.5, 1.5 + 2 * step], 1.5 + step],
  ])("takes %s", (_, [lower, upper], sides, value) => {
    const model = modelOf([[sides[0], [1], sides[1]]], { colLower: [lower], colUpper: [upper] });
    expect(boundsOf(reduceBounds(model))).toEqual([[value, value]]);
  });

  test("is withheld where a large entry would break a row", () => {
    // Only x ≥ 4e-10 meets the row, and the first choice would be 0.
    const model = modelOf([[5, [1e10, 1], INF]], { colUpper: [5e-10, 1] });
    const result = reduceBounds(model, { tolerances: { pivot: { absolute: 1e20 } } });
    expect(result).toMatchObject({ status: "unchanged", fixed: [] });
  });
});

describe("prices", () => {
  // min 6x + 8y with 2x + y ≥ 1 and x + 4y ≥ 1 has the dual rows 2p + q ≤ 6 and p + 4q ≤ 8, with p, q ≥ 0.
  const rows = [
    [1, [2, 1], INF],
    [1, [1, 4], INF],
  ];

  test("are bounded by single columns, with signs that follow the sense", () => {
    const min = reduceBounds(modelOf(rows, { colCost: [6, 8] })).prices;
    expect([...min.lower, ...min.upper]).toEqual([0, 0, 3, 2]);
    const max = reduceBounds(modelOf(rows, { colCost: [-6, -8], sense: "max" })).prices;
    expect([...max.lower, ...max.upper]).toEqual([-3, -2, 0, 0]);
  });

  test("an unbounded model has none, and is not called infeasible", () => {
    const result = reduceBounds(modelOf(rows, { colCost: [-1, 8], colNames: ["x", "y"] }));
    expect([result.status, result.prices.status, codesOf(result)]).toEqual([
      "unchanged",
      "infeasible",
      ["dual-infeasible"],
    ]);
    expect(result.prices.proof.at(-1)).toMatchObject({ kind: "conflict", colName: "x" });
  });

  test("are left out on request", () => {
    expect(reduceBounds(modelOf(rows), { prices: false })).not.toHaveProperty("prices");
  });
});

describe("a solver's nodes", () => {
  const make = () =>
    modelOf(
      [
        [-INF, [1, 1, 0], 4],
        [3, [0, 1, 1], INF],
      ],
      { colUpper: [9, 9, 2] },
    );

  test("each is reduced under its own bounds, and leaves no trace on the next", () => {
    const model = make();
    const reducer = createReducer(model);
    model.matrix.values.fill(7);
    expect(boundsOf(reducer.reduce({ colLower: [2, 0, 0] }))).toEqual([
      [2, 3],
      [1, 2],
      [1, 2],
    ]);
    expect(reducer.reduce({ colLower: [3.5, 0, 0] }).status).toBe("infeasible");
    expect(boundsOf(reducer.reduce({ colUpper: [9, 9, 5] }))).toEqual([
      [0, 4],
      [0, 4],
      [0, 5],
    ]);
    expect(reducer.reduce()).toEqual(reduceBounds(make()));
  });

  test("one that changes nothing reads no row", () => {
    const reducer = createReducer(make());
    const { colLower, colUpper } = reducer.reduce();
    expect(reducer.reduce({ colLower, colUpper })).toMatchObject({ status: "unchanged", rounds: 0 });
  });
});

test.each([
  [() => reduceBounds(twoByTwo(), { maxround: 3 }), /unknown name "maxround"/],
  [() => reduceBounds(twoByTwo(), { maxRounds: 0 }), /maxRounds must be a whole number/],
  [() => reduceBounds(twoByTwo(), { fixing: "middle" }), /"middle"; valid: ordered, midpoint/],
  [() => reduceBounds(twoByTwo(), { tolerances: { pivot: { absolute: -1 } } }), /pivot.absolute/],
  [() => reduceBounds(null), /the model must be an object/],
  [() => createReducer(twoByTwo()).reduce({ colLower: [0] }), /colLower must have length 2/],
  [() => createReducer(twoByTwo()).reduce({ colUpper: [0, NaN] }), /colUpper is NaN for column 1/],
  [() => createReducer(twoByTwo()).reduce({ lower: [0, 0] }), /unknown name "lower"/],
])("bad input %# is refused with its cause", (call, message) => {
  expect(call).toThrow(FeastolError);
  expect(call).toThrow(message);
});

test.each(["exact", "tolerated"])("a semi-integer range that starts a hair above an integer is kept (%s)", (keep) => {
  const model = {
    numRows: 1,
    numCols: 1,
    matrix: [[1]],
    rowLower: [0.5],
    rowUpper: [1.5],
    colLower: [1.000005],
    colUpper: [5],
    integrality: [3],
  };
  const { colLower, colUpper } = reduceBounds(model, { keep });
  expect([...colLower, ...colUpper]).toEqual([1.000005, 1.000005]);
});
