// Runs the two kernels that walk a matrix given by columns: scatter adds the columns into the rows' running sums, and
// gather picks rows out. Both see the transpose, so what their jobs call rows are the model's columns.

import { emptyCsr } from "../../model/csr.js";
import { entriesIn, lastAtMost, type MatrixPart } from "../../model/sparse.js";
import type { CsrMatrix } from "../../model/types.js";
import type { System } from "../contract/contract.js";
import { type Reserved, type Runtime, reserveDoubles, type Space } from "../runtime/runtime.js";
import { InputArena } from "./input-arena.js";
import { Field, JOB_SIZE, Operation, RecordView, RUNNING_SUM_SIZE, Shard } from "./job.js";
import { cutShards, mostEntriesIn, PREPARED_ENTRIES, type ShardRange } from "./layout.js";
import { paddedLength } from "./prepared-columns.js";

const NO_POINT = new Float64Array(0);
const NO_POSITIONS = new Int32Array(0);

/** The copies of the running sums that are worth having for at least so many entries in an average row. */
const COPIES_BY_ROW_LENGTH = [
  { copies: 8, rowLength: 256 },
  { copies: 4, rowLength: 64 },
  { copies: 2, rowLength: 16 },
];
const LEAST_ENTRIES_IN_A_COPY = 2 ** 17;

/**
 * How many copies of the running sums there are, and so how many threads can add into them (native/scatter.h). A copy
 * costs 32 bytes of new memory for each row, which only long rows repay.
 */
function sumCopies(entries: number, numRows: number): number {
  const most = COPIES_BY_ROW_LENGTH.find(
    ({ copies, rowLength }) => entries >= Math.max(rowLength * numRows, copies * LEAST_ENTRIES_IN_A_COPY),
  );
  return most?.copies ?? 1;
}

export class InputColumns {
  readonly #sums: Float64Array;
  readonly #arena: InputArena;
  readonly #job: RecordView;
  readonly #shards: readonly ShardRange[];
  #sumsAreZero = true;

  static reserve(
    space: Space,
    runtime: Runtime,
    { matrix, rowLower, colLower, unchecked }: System,
    threadSlots: number,
  ): Reserved<InputColumns> {
    const copies = runtime.readsInPlace ? sumCopies(entriesIn(matrix), rowLower.length) : 1;
    const sums = reserveDoubles(space, copies * RUNNING_SUM_SIZE * paddedLength(rowLower.length));
    const job = reserveDoubles(space, JOB_SIZE);
    const rowShards = cutShards(matrix.parts, PREPARED_ENTRIES);
    const input = InputArena.reserve(space, runtime, {
      numRows: colLower.length,
      numCols: rowLower.length,
      columnShards: 0,
      rowShards,
      scratchBytes: Int32Array.BYTES_PER_ELEMENT * mostEntriesIn(rowShards),
      unchecked: Boolean(unchecked),
      threadSlots,
    });
    return (arena) => new InputColumns(input(arena), new RecordView(job(arena)), rowShards, sums(arena), copies);
  }

  private constructor(
    arena: InputArena,
    job: RecordView,
    shards: readonly ShardRange[],
    sums: Float64Array,
    copies: number,
  ) {
    this.#sums = sums;
    this.#arena = arena;
    this.#job = job;
    this.#shards = shards;
    arena.describeTo(job);
    job.set(Field.sums, sums.byteOffset);
    job.set(Field.sumCopies, copies);
  }

  /** Tells another job where the running sums are. */
  describeSumsTo(job: RecordView): void {
    for (const field of [Field.sums, Field.sumCopies]) job.set(field, this.#job.get(field));
  }

  /** Sets the running sums to Ax, in the precision of `source`. The first call validates the matrix. */
  scatter(x: Float64Array, source: number): void {
    const job = this.#job;
    if (!this.#sumsAreZero) this.#sums.fill(0);
    this.#sumsAreZero = false;
    job.set(Field.operation, Operation.scatter);
    job.set(Field.source, source);
    this.#arena.arrays = { factors: x };
    this.#arena.run(job.address, 0, this.#shards.length, NO_POINT);
    job.set(Field.unchecked, 0);
  }

  /** For each shard, the positions of its entries in `rows`. */
  #find(rows: readonly number[]): Int32Array[] {
    const [job, arena] = [this.#job, this.#arena];
    const marks = new Uint8Array(arena.buffer, job.get(Field.marks), job.get(Field.numCols));
    job.set(Field.operation, Operation.gather);
    job.set(Field.firstMarked, rows[0]);
    job.set(Field.lastMarked, rows[rows.length - 1]);
    arena.arrays = {};
    for (const i of rows) marks[i] = 1;
    const countIn = (s: number): number => arena.shards.get(s * Shard.size + Shard.entries);
    // Most shards have none of the rows. Where no copy is needed to read them, all threads first count in each.
    if (arena.readsInPlace) arena.run(job.address, 0, this.#shards.length, NO_POINT);
    const found = this.#shards.map((_, s) => {
      if (arena.readsInPlace && countIn(s) === 0) return NO_POSITIONS;
      arena.run(job.address, s, s + 1, NO_POINT);
      return new Int32Array(arena.buffer, job.get(Field.scratch), countIn(s)).slice();
    });
    for (const i of rows) marks[i] = 0;
    return found;
  }

  /** Copies out `rows`, which must be in increasing order. An earlier `scatter` must have validated the matrix. */
  gather(rows: readonly number[]): CsrMatrix {
    const found = this.#find(rows);
    const [lowest] = rows;
    const places = new Int32Array(rows[rows.length - 1] - lowest + 1);
    for (let r = 0; r < rows.length; r++) places[rows[r] - lowest] = r;
    const entries = found.reduce((sum, positions) => sum + positions.length, 0);
    const result = emptyCsr(rows.length, entries);
    const placeOfEach = found.map((positions, s) => {
      const { indices } = this.#shards[s].part as MatrixPart;
      return positions.map((k) => places[indices[k] - lowest]);
    });
    for (const own of placeOfEach) for (let k = 0; k < own.length; k++) result.starts[own[k] + 1]++;
    for (let r = 0; r < rows.length; r++) result.starts[r + 1] += result.starts[r];

    const next = result.starts.slice();
    for (const [s, { part, firstRow, rows: columns }] of this.#shards.entries()) {
      const { first, starts, values } = part as MatrixPart;
      const [positions, own] = [found[s], placeOfEach[s]];
      for (let k = 0, j = firstRow - first, end = j + columns; k < positions.length; k++) {
        j = lastAtMost(starts, positions[k], j, end);
        result.indices[next[own[k]]] = first + j;
        result.values[next[own[k]]++] = values[positions[k]];
      }
    }
    return result;
  }
}
