// A system's rows in an arena, as layout.ts plans them: writing them there, and reading them back.

import { emptyCsr, scatterColumns } from "../model/csr.js";
import type { CsrMatrix } from "../model/types.js";
import type { Steps } from "../steps.js";
import type { System } from "./contract.js";
import { Field, LANES, Shard } from "./job.js";
import { firstColumn, INDEX_ARRAYS, NO_ROW, type Plan, type ShardPlan, VALUE_ARRAYS } from "./layout.js";
import { type Arena, type Reserved, reserve, reserveDoubles, type Space } from "./machine.js";

type Values = Int8Array | Float32Array | Float64Array;
type Indices = Uint16Array | Uint32Array;

interface Entries {
  values: Values;
  indices: Indices;
}

/** One shard's rows in the model's order, numbered from 0. */
export interface ShardRows {
  matrix: CsrMatrix;
  lower: Float64Array;
  upper: Float64Array;
}

function copyRow(matrix: CsrMatrix, row: number, base: number, to: Entries, place: number, stride: number): void {
  const { starts, indices, values } = matrix;
  const { indices: toIndices, values: toValues } = to;
  for (let k = starts[row], end = starts[row + 1], at = place; k < end; k++, at += stride) {
    toIndices[at] = indices[k] - base;
    toValues[at] = values[k];
  }
}

export class StoredRows {
  readonly shards: readonly ShardPlan[];
  readonly kinds: Uint8Array | undefined;
  readonly #table: Float64Array;
  /** For each slice: its steps and its first column; its lanes' rows; their lower and then their upper sides. */
  readonly #headers: Int32Array;
  readonly #rowIds: Uint16Array;
  readonly #sides: Float64Array;
  readonly #entries: Entries[];

  static reserve(space: Space, plan: Plan, { rowKinds }: System): Reserved<StoredRows> {
    const table = reserveDoubles(space, plan.shards.length * Shard.size);
    const headers = reserve<Int32Array>(space, Int32Array, plan.slices * 2);
    const rowIds = reserve<Uint16Array>(space, Uint16Array, plan.slices * LANES);
    const sides = reserveDoubles(space, plan.slices * 2 * LANES);
    const kinds = rowKinds && reserve<Uint8Array>(space, Uint8Array, rowKinds.length);
    // All values lie together, and so do all indices, so that each is one stream through the shards.
    const values = plan.shards.map((shard) => reserve<Values>(space, VALUE_ARRAYS[shard.valueType], shard.entries));
    const indices = plan.shards.map((shard) => reserve<Indices>(space, INDEX_ARRAYS[shard.indexType], shard.entries));
    return (arena: Arena) => {
      const entries = values.map((reserved, s) => ({ values: reserved(arena), indices: indices[s](arena) }));
      return new StoredRows(
        plan.shards,
        table(arena),
        headers(arena),
        rowIds(arena),
        sides(arena),
        kinds?.(arena),
        entries,
      );
    };
  }

  private constructor(
    shards: ShardPlan[],
    table: Float64Array,
    headers: Int32Array,
    rowIds: Uint16Array,
    sides: Float64Array,
    kinds: Uint8Array | undefined,
    entries: Entries[],
  ) {
    this.shards = shards;
    this.kinds = kinds;
    this.#table = table;
    this.#headers = headers;
    this.#rowIds = rowIds;
    this.#sides = sides;
    this.#entries = entries;
  }

  *write(system: System, order: Uint16Array): Steps<void> {
    if (system.rowKinds) this.kinds?.set(system.rowKinds);
    for (const [s, shard] of this.shards.entries()) {
      const { firstRow, firstSlice, slices, folded, valueType, indexType } = shard;
      const { values, indices } = this.#entries[s];
      const record = [
        firstRow,
        firstSlice,
        slices,
        folded,
        valueType,
        indexType,
        values.byteOffset,
        indices.byteOffset,
      ];
      this.#table.set(record, s * Shard.size);
      this.#writeShard(system, shard, order.subarray(firstRow, firstRow + shard.rows), this.#entries[s]);
      yield;
    }
  }

  #writeShard({ matrix, rowLower, rowUpper }: System, shard: ShardPlan, order: Uint16Array, entries: Entries): void {
    const { firstRow, firstSlice, folded } = shard;
    const [headers, rowIds, sides] = [this.#headers, this.#rowIds, this.#sides];
    let place = 0;
    for (let slice = firstSlice, r = 0; r < order.length; slice++) {
      const lanes = r < folded ? 1 : Math.min(LANES, order.length - r);
      const longest = matrix.starts[firstRow + order[r] + 1] - matrix.starts[firstRow + order[r]];
      const steps = r < folded ? Math.ceil(longest / LANES) : longest;
      const base = firstColumn(matrix, firstRow, order, r, r + lanes);
      headers[2 * slice] = steps;
      headers[2 * slice + 1] = base;
      for (let lane = 0; lane < LANES; lane++) {
        const row = lane < lanes ? firstRow + order[r + lane] : -1;
        rowIds[slice * LANES + lane] = row < 0 ? NO_ROW : row - firstRow;
        sides[2 * slice * LANES + lane] = row < 0 ? -Infinity : rowLower[row];
        sides[(2 * slice + 1) * LANES + lane] = row < 0 ? Infinity : rowUpper[row];
        if (row >= 0) copyRow(matrix, row, base, entries, place + lane, r < folded ? 1 : LANES);
      }
      place += steps * LANES;
      r += lanes;
    }
  }

  describeTo(job: Float64Array): void {
    job[Field.rowShards] = this.shards.length;
    job[Field.shards] = this.#table.byteOffset;
    job[Field.slices] = this.#headers.byteOffset;
    job[Field.rowIds] = this.#rowIds.byteOffset;
    job[Field.sides] = this.#sides.byteOffset;
    job[Field.rowKinds] = this.kinds?.byteOffset ?? 0;
  }

  /** Calls `visit` for each row of shard `s` with its place in the shard's entries: first, end and stride. */
  #eachRow(
    s: number,
    visit: (id: number, slice: number, lane: number, first: number, end: number, stride: number) => void,
  ): void {
    const { firstSlice, slices, folded } = this.shards[s];
    let place = 0;
    for (let slice = firstSlice; slice < firstSlice + slices; slice++) {
      const end = place + this.#headers[2 * slice] * LANES;
      for (let lane = 0; lane < LANES; lane++) {
        const id = this.#rowIds[slice * LANES + lane];
        if (id !== NO_ROW) visit(id, slice, lane, place + lane, end, slice < firstSlice + folded ? 1 : LANES);
      }
      place = end;
    }
  }

  /** Writes the sides of shard `s` into arrays that begin at its first row. */
  readSides(s: number, lower: Float64Array, upper: Float64Array): void {
    this.#eachRow(s, (id, slice, lane) => {
      lower[id] = this.#sides[2 * slice * LANES + lane];
      upper[id] = this.#sides[(2 * slice + 1) * LANES + lane];
    });
  }

  /** A matrix has no zeros of its own, so every zero here is padding. */
  read(s: number): ShardRows {
    const { rows, entries } = this.shards[s];
    const { values, indices } = this.#entries[s];
    const matrix = emptyCsr(rows, entries);
    const { starts } = matrix;
    this.#eachRow(s, (id, _slice, _lane, first, end, stride) => {
      for (let k = first; k < end && values[k] !== 0; k += stride) starts[id + 1]++;
    });
    for (let id = 0; id < rows; id++) starts[id + 1] += starts[id];
    this.#eachRow(s, (id, slice, _lane, first, _end, stride) => {
      const base = this.#headers[2 * slice + 1];
      for (let to = starts[id], k = first; to < starts[id + 1]; to++, k += stride) {
        matrix.indices[to] = base + indices[k];
        matrix.values[to] = values[k];
      }
    });
    const [lower, upper] = [new Float64Array(rows), new Float64Array(rows)];
    this.readSides(s, lower, upper);
    return { matrix, lower, upper };
  }

  /** One shard at a time, so that the matrix never stands in a third form, and the work can pause. */
  *transposed(numCols: number): Steps<CsrMatrix> {
    const starts = new Int32Array(numCols + 1);
    for (let s = 0; s < this.shards.length; s++) {
      const { values, indices } = this.#entries[s];
      this.#eachRow(s, (_id, slice, _lane, first, end, stride) => {
        const next = this.#headers[2 * slice + 1] + 1;
        for (let k = first; k < end && values[k] !== 0; k += stride) starts[next + indices[k]]++;
      });
      yield;
    }
    for (let j = 0; j < numCols; j++) starts[j + 1] += starts[j];
    const result = { ...emptyCsr(0, starts[numCols]), starts };
    const next = starts.slice();
    for (const [s, { firstRow }] of this.shards.entries()) {
      scatterColumns(this.read(s).matrix, firstRow, result, next);
      yield;
    }
    return result;
  }
}
