// Rearranging compressed matrices whose indices are known to be in range.

import { add, type Dyadic, exact, subtract, toDouble, ZERO } from "../exact/dyadic.js";
import { sumError } from "../exact/error-free.js";
import type { CsrMatrix } from "./types.js";

export function emptyCsr(numRows: number, entries: number): CsrMatrix {
  return {
    format: "csr",
    starts: new Int32Array(numRows + 1),
    indices: new Int32Array(entries),
    values: new Float64Array(entries),
  };
}

/** An unfilled matrix with room for one entry in row `rows[k]`, for each k. */
export function shapedFor(rows: Int32Array, numRows: number): CsrMatrix {
  const matrix = emptyCsr(numRows, rows.length);
  const { starts } = matrix;
  for (let k = 0; k < rows.length; k++) starts[rows[k] + 1]++;
  for (let i = 0; i < numRows; i++) starts[i + 1] += starts[i];
  return matrix;
}

/** The transpose, whose rows come out sorted. Repeated entries stay apart, in their order. */
export function transpose(matrix: CsrMatrix, numCols: number): CsrMatrix {
  const { starts, indices, values } = matrix;
  const result = shapedFor(indices, numCols);
  const next = result.starts.slice();
  const { indices: newIndices, values: newValues } = result;
  for (let i = 0; i + 1 < starts.length; i++) {
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const place = next[indices[k]]++;
      newIndices[place] = i;
      newValues[place] = values[k];
    }
  }
  return result;
}

/** Doubles that add up to exactly `values[from..to)`: none for zero, else largest first, and no more of them. */
function exactParts(values: Float64Array, from: number, to: number): number[] {
  let sum = values[from];
  let k = from + 1;
  for (; k < to && sumError(sum, values[k], sum + values[k]) === 0; k++) sum += values[k];
  if (k === to) return sum === 0 ? [] : [sum];

  let rest: Dyadic = ZERO;
  for (k = from; k < to; k++) rest = add(rest, exact(values[k]));
  const parts: number[] = [];
  while (rest.mantissa !== 0n) {
    const part = toDouble(rest);
    parts.push(part);
    if (!Number.isFinite(part)) break;
    rest = subtract(rest, exact(part));
  }
  return parts;
}

/** Adds up repeated entries and drops zeros, in place. The rows must be sorted. A sum may overflow to an infinity. */
export function mergeRepeats(matrix: CsrMatrix): CsrMatrix {
  const { starts, indices, values } = matrix;
  let kept = 0;
  let k = 0;
  for (let i = 1; i < starts.length; i++) {
    const end = starts[i];
    while (k < end) {
      const column = indices[k];
      const from = k++;
      while (k < end && indices[k] === column) k++;
      if (k - from > 1) {
        for (const part of exactParts(values, from, k)) {
          indices[kept] = column;
          values[kept++] = part;
        }
      } else if (values[from] !== 0) {
        indices[kept] = column;
        values[kept++] = values[from];
      }
    }
    starts[i] = kept;
  }
  if (kept === indices.length) return matrix;
  return { format: "csr", starts, indices: indices.slice(0, kept), values: values.slice(0, kept) };
}
