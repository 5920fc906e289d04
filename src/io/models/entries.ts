// Collects a matrix's entries in the order of its file: in runs that each belong to one row or one column.

import { transpose } from "../../model/csr.js";
import { type CsrMatrix, MAX_COUNT } from "../../model/types.js";
import { count } from "../../text.js";
import { tooLarge } from "../input/fault.js";
import { grown } from "../input/grow.js";

export class Entries {
  private size = 0;
  private runs = 0;
  private starts = new Int32Array(256);
  private owners = new Int32Array(256);
  private indices = new Int32Array(1024);
  private values = new Float64Array(1024);

  /** The entries that follow belong to `owner`. */
  begin(owner: number): void {
    if (this.runs + 2 > this.starts.length) {
      this.starts = grown(this.starts);
      this.owners = grown(this.owners);
    }
    this.owners[this.runs] = owner;
    this.starts[this.runs++] = this.size;
  }

  add(index: number, value: number): void {
    if (this.size === this.indices.length) this.grow();
    this.indices[this.size] = index;
    this.values[this.size++] = value;
  }

  /** The matrix where each run is a row, in order. Rows are unsorted, and may hold zeros and repeats. */
  fromRows(): CsrMatrix {
    const { starts, indices, values } = this.packed();
    return { format: "csr", starts: starts.slice(), indices: indices.slice(), values: values.slice() };
  }

  /** As `fromRows`, where each run is part of a column. Rows come out sorted unless a column came in pieces. */
  fromColumns(numRows: number, numCols: number): CsrMatrix {
    const matrix = transpose(this.packed(), numRows);
    if (this.runs > numCols) matrix.indices = matrix.indices.map((run) => this.owners[run]);
    return matrix;
  }

  private packed(): CsrMatrix {
    this.starts[this.runs] = this.size;
    return {
      format: "csr",
      starts: this.starts.subarray(0, this.runs + 1),
      indices: this.indices.subarray(0, this.size),
      values: this.values.subarray(0, this.size),
    };
  }

  private grow(): void {
    if (this.size === MAX_COUNT) tooLarge(`the model has more than ${count(MAX_COUNT, "coefficient")}`);
    const length = Math.min(2 * this.size, MAX_COUNT);
    this.indices = grown(this.indices, length);
    this.values = grown(this.values, length);
  }
}

function isIncreasing(indices: Int32Array, from: number, to: number): boolean {
  for (let k = from + 1; k < to; k++) if (indices[k] <= indices[k - 1]) return false;
  return true;
}

/** Calls `visit` with the row and the position of each entry whose column came earlier in the same row. */
export function forEachRepeat(matrix: CsrMatrix, numCols: number, visit: (row: number, k: number) => void): void {
  const { starts, indices, values } = matrix;
  const seenBefore = new Int32Array(numCols);
  for (let i = 0; i + 1 < starts.length; i++) {
    if (isIncreasing(indices, starts[i], starts[i + 1])) continue;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (values[k] === 0) continue;
      if (seenBefore[indices[k]] === i + 1) visit(i, k);
      seenBefore[indices[k]] = i + 1;
    }
  }
}
