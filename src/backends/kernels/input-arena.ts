// Shows the input, which is the caller's own arrays, to the kernels: in place where the runtime can read them, and
// otherwise through windows in the arena that hold one shard's part of each.

import type { ArrayType } from "../../base/host/memory.js";
import { NeedsValidation } from "../../model/sparse.js";
import type { System } from "../contract/contract.js";
import {
  type Arena,
  type Operands,
  type Reserved,
  type Runtime,
  reserve,
  reserveDoubles,
  type Space,
} from "../runtime/runtime.js";
import {
  Field,
  IRREGULAR,
  JOB_SIZE,
  OPERANDS,
  type Operand,
  Operation,
  RecordView,
  SHARD_COLUMNS,
  SHARD_RANGE,
  SHARD_ROWS,
  Shard,
} from "./job.js";
import { mostEntriesIn, type ShardRange } from "./layout.js";
import { paddedLength } from "./prepared-columns.js";

type AnyArray = NonNullable<Operands[number]>;
export type InputArrays = Partial<Record<Operand, AnyArray>>;

/** What an operand is indexed by, which decides the part of it that a shard needs. */
type Extent = "row" | "column" | "either" | "entry" | "start";

const WINDOWS: Partial<Record<Operand, [Extent, ArrayType<AnyArray>]>> = {
  rowLower: ["row", Float64Array],
  rowUpper: ["row", Float64Array],
  rowStart: ["row", Float64Array],
  widen: ["row", Float64Array],
  minuends: ["row", Float64Array],
  out: ["either", Float64Array],
  factors: ["row", Float64Array],
  inputRowLower: ["row", Float64Array],
  inputRowUpper: ["row", Float64Array],
  referents: ["row", Float64Array],
  inputColLower: ["column", Float64Array],
  inputColUpper: ["column", Float64Array],
  inputColCost: ["column", Float64Array],
  values: ["entry", Float64Array],
  starts: ["start", Int32Array],
  indices: ["entry", Int32Array],
  inputColKinds: ["column", Uint8Array],
  inputRowKinds: ["row", Uint8Array],
};

const [VALUES, STARTS, INDICES, OUT] = (["values", "starts", "indices", "out"] as const).map((name) =>
  OPERANDS.indexOf(name),
);

/** Space for the three lists of 16-bit numbers in which the WASM kernel sorts a shard's rows. */
const WORK_BYTES = 6 * SHARD_ROWS;

export interface InputShape {
  numRows: number;
  numCols: number;
  /** The number of column shards, or 0 for a job that does not test the columns. */
  columnShards: number;
  rowShards: readonly ShardRange[];
  /** The scratch of each thread slot, in which it packs a shard or lists a shard's entries. */
  scratchBytes: number;
  unchecked: boolean;
  threadSlots: number;
}

export function arraysOf(system: System): InputArrays {
  const { rowLower, rowUpper, colLower, colUpper, colCost, integrality, rowKinds, referents } = system;
  return {
    inputRowLower: rowLower,
    inputRowUpper: rowUpper,
    inputRowKinds: rowKinds,
    inputColLower: colLower,
    inputColUpper: colUpper,
    ...(referents ? { referents } : { inputColCost: colCost, inputColKinds: integrality }),
  };
}

/** An arena whose jobs also read the input arrays. A run that finds them irregular throws NeedsValidation. */
export class InputArena implements Arena {
  readonly buffer: ArrayBufferLike;
  readonly base: number;
  /** The records of the row shards. */
  readonly shards: RecordView;
  /** The input's vectors. The matrix is not among them, since each shard names its own part of that. */
  arrays: InputArrays = {};
  readonly #arena: Arena;
  readonly #shape: InputShape;
  readonly #fields: Partial<Record<keyof typeof Field, number>>;
  /** A window for each operand, in the order of OPERANDS. There are none if the runtime reads in place. */
  readonly #windows: (AnyArray | undefined)[] | undefined;

  static reserve(space: Space, runtime: Runtime, shape: InputShape): Reserved<InputArena> {
    const { numRows, numCols, columnShards, rowShards, scratchBytes, unchecked, threadSlots } = shape;
    const shards = reserveDoubles(space, rowShards.length * Shard.size);
    const [scratch, marks, work] = [
      threadSlots * scratchBytes,
      threadSlots * numCols,
      runtime.readsInPlace ? 0 : WORK_BYTES,
    ].map((bytes) => space.take(bytes));
    const [row, column] = [Math.min(numRows, SHARD_ROWS), Math.min(paddedLength(numCols), SHARD_COLUMNS)];
    const entry = mostEntriesIn(rowShards);
    const lengths = { row, column, either: Math.max(row, column), entry, start: row + 1 };
    const windows = runtime.readsInPlace
      ? undefined
      : OPERANDS.map((name) => WINDOWS[name] && reserve(space, WINDOWS[name][1], lengths[WINDOWS[name][0]]));
    return (arena) => {
      const records = new RecordView(shards(arena));
      for (const [s, range] of rowShards.entries()) {
        for (const name of SHARD_RANGE) records.set(s * Shard.size + Shard[name], range[name]);
      }
      const fields = {
        numRows,
        numCols,
        columnShards,
        rowShards: rowShards.length,
        shards: records.address,
        unchecked: Number(unchecked),
        threadSlots,
        scratch: arena.base + scratch,
        scratchBytes,
        marks: arena.base + marks,
        work: arena.base + work,
      };
      return new InputArena(
        arena,
        shape,
        records,
        fields,
        windows?.map((window) => window?.(arena)),
      );
    };
  }

  private constructor(
    arena: Arena,
    shape: InputShape,
    shards: RecordView,
    fields: Partial<Record<keyof typeof Field, number>>,
    windows: (AnyArray | undefined)[] | undefined,
  ) {
    this.buffer = arena.buffer;
    this.base = arena.base;
    this.shards = shards;
    this.#arena = arena;
    this.#shape = shape;
    this.#fields = fields;
    this.#windows = windows;
  }

  get readsInPlace(): boolean {
    return !this.#windows;
  }

  /** Writes the input's sizes and buffers into a job. Call this after `arrays` is set. */
  describeTo(job: RecordView): void {
    for (const [name, value] of Object.entries(this.#fields)) job.set(Field[name as keyof typeof Field], value);
    job.set(Field.isDual, Number(this.arrays.referents !== undefined));
  }

  run(address: number, first: number, end: number, point: Float64Array, others?: Operands): number {
    const { columnShards, rowShards } = this.#shape;
    const job = new RecordView(new Float64Array(this.buffer, address, JOB_SIZE));
    const operands = OPERANDS.map((name, k) => others?.[k] ?? this.arrays[name]);
    let status = 0;
    for (let from = first, to = first + 1; from < end && status < IRREGULAR; from = to++) {
      // Column shards go with the first row shards, and a run ends where their part of the matrix does.
      const part = rowShards[Math.max(from - columnShards, 0)]?.part;
      while (!this.#windows && to < end && (to < columnShards || rowShards[to - columnShards].part === part)) to++;
      [operands[VALUES], operands[STARTS], operands[INDICES]] = [part?.values, part?.starts, part?.indices];
      if (this.#windows && job.get(Field.operation) === Operation.gather) operands[VALUES] = undefined;
      job.set(Field.firstInputRow, part?.first ?? 0);
      status |= this.#windows
        ? this.#runThroughWindows(job, from, point, operands, this.#windows)
        : this.#arena.run(address, from, to, point, operands);
    }
    if (status & IRREGULAR) throw new NeedsValidation();
    return status;
  }

  release(): void {
    this.#arena.release();
  }

  #extentsOf(shard: number): Partial<Record<Extent, [from: number, to: number]>> {
    const { columnShards, rowShards } = this.#shape;
    if (shard < columnShards) {
      const column: [number, number] = [shard * SHARD_COLUMNS, (shard + 1) * SHARD_COLUMNS];
      return { column, either: column };
    }
    const { firstRow, rows, firstEntry, endEntry, part } = rowShards[shard - columnShards];
    const row: [number, number] = [firstRow, firstRow + rows];
    const start = firstRow - (part?.first ?? 0);
    return { row, either: row, entry: [firstEntry, endEntry], start: [start, start + rows + 1] };
  }

  #runThroughWindows(
    job: RecordView,
    shard: number,
    point: Float64Array,
    operands: Operands,
    windows: Operands,
  ): number {
    const extents = this.#extentsOf(shard);
    for (let k = 0; k < OPERANDS.length; k++) {
      const [array, window] = [operands[k], windows[k]];
      const extent = array && extents[WINDOWS[OPERANDS[k]]?.[0] as Extent];
      if (!window || !extent) continue;
      if (k !== OUT) window.set(array.subarray(extent[0], extent[1]));
      // The kernel gets the address at which element 0 would lie. WASM uses only the low 32 bits, which may be 0, so
      // bit 32 is set to keep the address from meaning "none".
      job.set(Field[OPERANDS[k]], 2 ** 32 + ((window.byteOffset - extent[0] * window.BYTES_PER_ELEMENT) >>> 0));
    }
    const status = this.#arena.run(job.address, shard, shard + 1, point, undefined);
    const [from, to] = extents.either as [number, number];
    // A column shard writes no output under `measure`, so there is nothing to copy back.
    if (extents.row || job.get(Field.operation) !== Operation.measure) {
      const out = operands[OUT]?.subarray(from, to);
      out?.set((windows[OUT] as AnyArray).subarray(0, out.length));
    }
    return status;
  }
}
