// A matrix by columns whose rows are long has several copies of its running sums, which are added up at the end.

import { createModel } from "feastol";
import { describe, expect, test } from "vitest";
import { selectBackend } from "../../dist/backends/select.js";
import { runNow } from "../../dist/base/steps.js";
import { inOnePart } from "../../dist/model/sparse.js";
import { kernels } from "../support/backends.js";
import { recast } from "../support/models.js";
import { randomFrom } from "../support/random.js";

const [numRows, numCols] = [4000, 2 ** 19];
const random = randomFrom(7);
const x = new Float64Array(numCols).fill(1);

// The last row has every column. Each other row has a small whole number, and pairs that cancel, in random columns.
const activity = Float64Array.from({ length: numRows }, (_, i) => (i === numRows - 1 ? numCols : 1 + random.below(9)));
const matrix = { format: "coo", rows: [], cols: [], values: [] };
function addEntry(row, column, value) {
  matrix.rows.push(row);
  matrix.cols.push(column);
  matrix.values.push(value);
}
for (let j = 0; j < numCols; j++) addEntry(numRows - 1, j, 1);
for (let i = 0; i < numRows - 1; i++) {
  const large = Array.from({ length: 1 + random.below(5) }, () => (1 + random()) * 2 ** random.below(1 + (i % 250)));
  const terms = [activity[i], ...large, ...large.map((value) => -value)];
  const columns = new Set();
  while (columns.size < terms.length) columns.add(random.below(numCols));
  for (const [k, j] of [...columns].entries()) addEntry(i, j, terms[k]);
}
const sides = activity.map((value, i) => value + Number(i % 3 === 1));
const model = createModel({ numRows, numCols, matrix, rowLower: sides, rowUpper: sides });
const columns = recast(model, "csc");

describe.each(kernels)("$title", ({ backend, threads, forced, check }) => {
  test("fails just the rows that are off by 1", () => {
    const { rows } = check(columns, { x }, { worst: numRows }).tests;
    const expected = Array.from(activity.keys()).filter((i) => i % 3 === 1);
    expect(rows.worst.map(({ index }) => index).sort((a, b) => a - b)).toEqual(expected);
  });

  test("gives each activity exactly, from sums in three times the precision", () => {
    const system = { ...model, matrix: inOnePart(columns.matrix, "columns") };
    const loaded = forced(() => runNow(selectBackend({ backend, threads }).backend.oneShot(system)));
    const found = runNow(loaded.rowVector("faithfulActivity", x, new Float64Array(numRows)));
    loaded.dispose();
    expect(found.filter((value, i) => !(Math.abs(value - activity[i]) <= 2 ** -52 * activity[i]))).toHaveLength(0);
  });
});
