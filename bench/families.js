// Models from a seed, each with a feasible point at which half the rows are tight equalities.
//
// Coefficients have 28 bits and the point 11, so every activity is a double and the point passes with tolerance 0
// too. No narrower type holds such coefficients, so these models get nothing from compact values.

import { randomFrom } from "../test/support/random.js";

/** From 2 to 40 entries, 7 on average and mostly 4 to 6. */
const shortLength = (random) =>
  random() < 0.8 ? 2 + random.below(4) + random.below(3) : 6 + Math.floor(35 * random() ** 2);

/** For each family: columns for each entry, and a row's length and the share of the columns that it spans. */
const FAMILIES = {
  short: { columns: 1 / 8, row: (random) => [shortLength(random), 0] },
  long: { columns: 1 / 16, row: (random) => [500 + random.below(8000), 1] },
  mixed: {
    columns: 1 / 8,
    row: (random) => (random() < 0.001 ? [500 + random.below(6000), 1] : [shortLength(random), 0]),
  },
  scattered: { columns: 1 / 8, row: (random) => [shortLength(random), 1] },
};

export const FAMILY_NAMES = Object.keys(FAMILIES);

/** The columns that a local row spans. */
const NEIGHBOURHOOD = 2000;

export function generate(family, entries, seed = 1) {
  const random = randomFrom(seed);
  const numCols = Math.ceil(entries * FAMILIES[family].columns);
  const integrality = new Uint8Array(numCols).map(() => (random() < 0.25 ? 1 : 0));
  const x = new Float64Array(numCols).map((_, j) => (integrality[j] ? random.below(8) : random.below(2048) / 256));

  const [indices, values] = [new Int32Array(entries), new Float64Array(entries)];
  const mostRows = Math.ceil(entries / 5) + 100;
  const [starts, rowLower, rowUpper] = [
    new Int32Array(mostRows + 1),
    new Float64Array(mostRows),
    new Float64Array(mostRows),
  ];
  let numRows = 0;
  for (let k = 0; k < entries; starts[++numRows] = k) {
    const [wanted, spansAll] = FAMILIES[family].row(random);
    const span = spansAll ? numCols : Math.min(NEIGHBOURHOOD, numCols);
    const length = Math.min(wanted, entries - k, span >> 1);
    const first = Math.floor((numCols - span) * (k / entries));
    const gap = Math.floor(span / length);
    let activity = 0;
    for (let e = 0; e < length; e++, k++) {
      indices[k] = first + e * gap + random.below(gap);
      values[k] = (random.sign() * (2 * random.below(2 ** 27) + 1)) / 2 ** 25;
      activity += values[k] * x[indices[k]];
    }
    const isEquality = random() < 0.5;
    rowLower[numRows] = isEquality ? activity : -Infinity;
    rowUpper[numRows] = isEquality ? activity : activity + random.below(4);
  }
  const model = {
    numRows,
    numCols,
    matrix: { format: "csr", starts: starts.subarray(0, numRows + 1), indices, values },
    rowLower: rowLower.subarray(0, numRows),
    rowUpper: rowUpper.subarray(0, numRows),
    colLower: new Float64Array(numCols),
    colUpper: x.map(() => (random() < 0.5 ? Infinity : 8 + random.below(100))),
    colCost: x.map(() => random.below(2000) / 100),
    integrality,
  };
  return { model, x };
}

/** A square model of equalities, as small solvers have. */
export function generateSmall(size, perRow) {
  const random = randomFrom(size);
  const x = Float64Array.from({ length: size }, random);
  const matrix = Array.from(x, (_, i) => Array.from(x, (_, j) => ((i + 7 * j) % size < perRow ? random() : 0)));
  const sides = matrix.map((row) => row.reduce((sum, a, j) => sum + a * x[j], 0));
  return { model: { numRows: size, numCols: size, matrix, rowLower: sides, rowUpper: sides }, x };
}
