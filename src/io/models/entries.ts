// Collects a matrix's entries in the order of its file. A run is a stretch of consecutive entries of one row or one
// column, which is called its owner.

import { host } from "#host";
import { grown } from "../../base/host/memory.js";
import { count } from "../../base/text.js";
import { inOnePart, type MatrixPart, type SparseMatrix, toRows } from "../../model/sparse.js";
import { type CsrMatrix, MAX_COUNT } from "../../model/types.js";
import type { ScanKernel } from "../scan/kernel.js";
import { Field, type Operand, Operation, type Records } from "../scan/task.js";
import { refuseTooLarge } from "../text/parse-error.js";

const FIRST_PART = 1024;
const LARGEST_PART = 1 << 23;
/** Up to so many entries, comparing every pair is the quickest way to find a repeat. */
const SHORT_RUN = 10;

/** The records from `first` up to `left`, which a kernel has taken. They start `runs` runs, of consecutive owners. */
export interface Taken {
  records: Records;
  first: number;
  left: number;
  runs: number;
  firstOwner: number;
}

/** Entries are written once, into parts that are never moved. */
export class Entries {
  /** Whether some run has an index twice, or some owner has two runs. Valid after `finish`. */
  mayRepeat = false;
  private readonly parts: MatrixPart[] = [];
  private starts: Int32Array = new Int32Array(FIRST_PART + 1);
  private indices: Int32Array = new Int32Array(FIRST_PART);
  private values: Float64Array = new Float64Array(FIRST_PART);
  /** The entries in the open part, and in those before it. */
  private size = 0;
  private sizeBefore = 0;
  /** The total number of runs, and the first run of the open part. */
  private runs = 0;
  private firstRun = 0;
  /** The open run's last index, and a number that is negative if its indices have ever failed to rise. */
  private last = -1;
  private falls = 0;
  /** For each index, the number (from 1) of the last long, unsorted run that contained it. */
  private lastRuns: Int32Array = new Int32Array(0);
  /** The owner of each run. Undefined as long as run k belongs to owner k for every k. */
  private owners: Int32Array | undefined;

  /** The entries that follow belong to `owner`. */
  begin(owner: number): void {
    this.endRun();
    if (owner !== this.runs || this.owners) this.noteOwner(owner);
    if (this.runs - this.firstRun + 1 === this.starts.length) this.nextPart(0, 1);
    this.starts[this.runs++ - this.firstRun] = this.size;
  }

  /** Adds an entry to the open run, unless its value is zero. */
  add(index: number, value: number): void {
    if (value === 0) return;
    if (this.size === this.indices.length) this.nextPart(1, 0);
    this.falls |= index - this.last - 1;
    this.last = index;
    this.indices[this.size] = index;
    this.values[this.size++] = value;
  }

  /** Makes room for the records from `first` on. Returns what turns the place of one of their entries into its place here. */
  reserve(records: Records, first: number, kernel: ScanKernel): number {
    const [entries, runs] = [records.entriesFrom(first), records.count - first];
    if (this.size + entries > this.indices.length || this.runs - this.firstRun + runs >= this.starts.length)
      this.nextPart(entries, runs, (array, length) => kernel.forEntries(array, length));
    kernel.touchAhead(this.indices, this.size + entries);
    kernel.touchAhead(this.values, this.size + entries);
    kernel.touchAhead(this.starts, this.runs - this.firstRun + runs);
    return this.size - records.index(first);
  }

  /**
   * Adds what a take has left in its records' arrays. Any entries before its first run go on with the open one, and its last
   * run stays open. Those two are stored at once, and the rest by the end of the file. Every index is below `across`.
   */
  addTaken({ records, first, left, runs, firstOwner }: Taken, kernel: ScanKernel, across: number): void {
    const [base, starts] = [this.size - records.index(first), records.arrays.owners.subarray(0, runs)];
    const end = base + records.index(left);
    this.extend(records, base, starts.at(0) ?? end);
    if (runs === 0) return;
    this.endRun();
    if (records.fields[Field.falls] && runs > 1 && !this.mayRepeat) {
      this.lastRuns = kernel.grown(this.lastRuns, across);
      const call = { records, targets: [this.lastRuns], fields: { runs, base, previous: this.runs + 1 } };
      this.mayRepeat = kernel.run(Operation.findRepeats, call)?.[Field.found] !== 0;
    }
    host.copyBytes(this.starts.subarray(this.runs - this.firstRun), starts);
    if (firstOwner === this.runs && !this.owners) this.runs += runs;
    else for (let k = 0; k < runs; k++, this.runs++) this.noteOwner(firstOwner + k);
    const [from, to] = [this.size, starts[runs - 1]];
    kernel.store(records, from - base, this.indices.subarray(from, to), this.values.subarray(from, to));
    this.size = to;
    this.extend(records, base, end);
  }

  /** Adds empty runs until each of the first `count` owners has one. */
  padTo(count: number): void {
    while (!this.owners && this.runs < count) this.begin(this.runs);
  }

  /** Builds the matrix. `by` says whether the owners are rows or columns; only a column may own several runs. */
  finish(by: SparseMatrix["by"], numRows: number): SparseMatrix {
    this.endRun();
    this.closePart(this.runs, this.size);
    const { parts, owners } = this;
    if (!owners) return { by, parts };
    const matrix = toRows({ by, parts }, numRows);
    for (let k = 0; k < matrix.indices.length; k++) matrix.indices[k] = owners[matrix.indices[k]];
    return inOnePart(matrix);
  }

  /** Adds the records' entries to the open run, until it reaches `end`. */
  private extend({ arrays: { indices, values }, fields }: Records, base: number, end: number): void {
    const { size } = this;
    if (end === size) return;
    host.copyBytes(this.indices.subarray(size), indices.subarray(size - base, end - base));
    host.copyBytes(this.values.subarray(size), values.subarray(size - base, end - base));
    this.falls |= fields[Field.falls] ? -1 : this.indices[size] - this.last - 1;
    [this.size, this.last] = [end, this.indices[end - 1]];
  }

  private endRun(): void {
    if (this.falls < 0 && !this.mayRepeat) this.mayRepeat = this.hasRepeats(this.starts[this.runs - 1 - this.firstRun]);
    this.falls = 0;
    this.last = -1;
  }

  private hasRepeats(from: number): boolean {
    const { indices, size, runs } = this;
    const isShort = size - from <= SHORT_RUN;
    for (let k = from; k < size; k++) {
      const index = indices[k];
      if (isShort) {
        for (let earlier = from; earlier < k; earlier++) if (indices[earlier] === index) return true;
        continue;
      }
      if (index >= this.lastRuns.length) this.lastRuns = grown(this.lastRuns, 4 * index + 1);
      if (this.lastRuns[index] === runs) return true;
      this.lastRuns[index] = runs;
    }
    return false;
  }

  private noteOwner(owner: number): void {
    this.mayRepeat = true;
    this.owners ??= new Int32Array(2 * this.runs).map((_, run) => run);
    if (this.runs === this.owners.length) this.owners = grown(this.owners);
    this.owners[this.runs] = owner;
  }

  /** Closes the open part before run `end`, with `size` entries. */
  private closePart(end: number, size: number): void {
    this.sizeBefore += size;
    if (this.sizeBefore > MAX_COUNT) refuseTooLarge(`the model has more than ${count(MAX_COUNT, "coefficient")}`);
    if (end === this.firstRun) return;
    const starts = this.starts.subarray(0, end - this.firstRun + 1);
    starts[end - this.firstRun] = size;
    const [indices, values] = [this.indices.subarray(0, size), this.values.subarray(0, size)];
    this.parts.push({ first: this.firstRun, starts, indices, values });
    this.firstRun = end;
  }

  /**
   * Opens a new part with space for `more` entries and `runs` runs. A part holds whole runs, so the open run moves into the new one.
   */
  private nextPart(
    more: number,
    runs: number,
    longer: <T extends Operand>(array: T, length: number) => T = grown,
  ): void {
    const { indices, values, size } = this;
    const last = Math.max(this.runs - 1, 0);
    const from = this.starts[last - this.firstRun];
    this.closePart(last, from);
    const length = Math.max(Math.min(16 * indices.length, LARGEST_PART), 2 * (size - from + more));
    this.starts = longer(new Int32Array(0), Math.max(Math.min(length, LARGEST_PART), 2 * runs) + 1);
    this.indices = longer(indices.subarray(from, size), length);
    this.values = longer(values.subarray(from, size), length);
    this.size = size - from;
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
