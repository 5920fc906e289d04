// A one-shot system whose matrix is by columns: each column is added into a running sum for each row, and the rows are
// judged from those sums. The few rows that need more precision are gathered, and go to the row kernels.

import { powerOfTwo } from "../../arithmetic/float/format.js";
import { runNow, type Steps } from "../../base/steps.js";
import { rowOf } from "../../model/csr.js";
import { inOnePart } from "../../model/sparse.js";
import type { RowEntries } from "../../model/types.js";
import type { Limits, Measurements, RowChanges, RowOutput, RowVector, System } from "../contract/contract.js";
import type { Tally } from "../contract/tally.js";
import { type Runtime, Space } from "../runtime/runtime.js";
import { InputColumns } from "./input-columns.js";
import { Field, RowSource, SHARD_ROWS, ShardSummary } from "./job.js";
import type { ShardRange } from "./layout.js";
import { OneShotRows } from "./one-shot-rows.js";
import { OneShotSystem, oneShotThreads, openOneShot } from "./one-shot-system.js";

/** A violation is reported as it is only if its error is below this share of it. native/allowance.h derives it. */
const REPORTABLE_ERROR = powerOfTwo(-64);
/** The most rows to gather at once. */
const MOST_GATHERED = 1 << 22;

function evenShards(numRows: number): ShardRange[] {
  return Array.from({ length: Math.ceil(numRows / SHARD_ROWS) }, (_, s) => {
    const firstRow = s * SHARD_ROWS;
    return { firstRow, rows: Math.min(SHARD_ROWS, numRows - firstRow), firstEntry: 0, endEntry: 0 };
  });
}

function picked<T extends Float64Array | Uint8Array | undefined>(vector: T, rows: number[]): T {
  if (!vector) return vector;
  const result = new (vector.constructor as new (length: number) => NonNullable<T>)(rows.length);
  for (let r = 0; r < rows.length; r++) result[r] = vector[rows[r]];
  return result;
}

export class OneShotColumns extends OneShotSystem {
  readonly #runtime: Runtime;
  readonly #columns: InputColumns;
  /** The point and the precision that the running sums were last computed for. */
  #summed: { x: Float64Array; source: number } | undefined;

  constructor(runtime: Runtime, system: System) {
    const space = new Space();
    const columns = InputColumns.reserve(space, runtime, system, oneShotThreads(runtime, system));
    super(openOneShot(runtime, space, system, evenShards(system.rowLower.length)));
    this.#runtime = runtime;
    this.#columns = columns(this.parts.arena);
    this.#columns.describeSumsTo(this.parts.foreground.job);
  }

  /**
   * Computes the running sums for `x` in the precision of `source`, unless they are current. With no `source`, either
   * precision will do.
   */
  #sum(x: Float64Array, source?: number): void {
    if (this.#summed?.x === x && (source ?? this.#summed.source) === this.#summed.source) return;
    this.#summed = { x, source: source ?? RowSource.dot2Sums };
    this.parts.foreground.job.set(Field.source, this.#summed.source);
    this.#columns.scatter(x, this.#summed.source);
  }

  override passes(x: Float64Array, limits: Limits, changes?: RowChanges): boolean {
    const { rows, bounds, integrality } = runNow(this.measure(x, limits, 0, changes));
    return rows.pass && bounds.pass && integrality.pass;
  }

  override measure(
    x: Float64Array,
    limits: Limits,
    worst: number,
    changes?: RowChanges,
    output?: RowOutput,
  ): Steps<Measurements> {
    this.#sum(x, limits.rows.form === "terms" ? RowSource.dot2Sums : undefined);
    return super.measure(x, limits, worst, changes, output);
  }

  override *rowVector(kind: RowVector, x: Float64Array, out: Float64Array, changes?: RowChanges): Steps<Float64Array> {
    const point = out.buffer === x.buffer ? x.slice() : x;
    this.#sum(
      point,
      kind === "faithfulActivity" ? RowSource.dot3Sums : kind === "magnitude" ? RowSource.dot2Sums : undefined,
    );
    return yield* super.rowVector(kind, point, out, changes);
  }

  row(index: number): RowEntries {
    return this.#columns.gather([index]);
  }

  override rows(indices: readonly number[]): RowEntries[] {
    const gathered = indices.length > 0 ? this.#columns.gather(indices) : undefined;
    return gathered ? indices.map((_, r) => rowOf(gathered, r)) : [];
  }

  /** Gathers `rows` into one or more systems by rows, and calls `use` on each of them. */
  *#gathered(
    rows: number[],
    { rowLower, rowUpper, rowStart, widen, negate }: RowChanges,
    use: (some: number[], system: OneShotRows, changes: RowChanges) => Steps<void>,
  ): Steps<void> {
    const { system } = this.parts;
    rows.sort((a, b) => a - b);
    for (let first = 0; first < rows.length; first += MOST_GATHERED) {
      const some = rows.slice(first, first + MOST_GATHERED);
      const narrowed: System = {
        ...system,
        matrix: inOnePart(this.#columns.gather(some)),
        rowLower: picked(system.rowLower, some),
        rowUpper: picked(system.rowUpper, some),
        rowKinds: picked(system.rowKinds, some),
        referents: picked(system.referents, some),
        unchecked: false,
      };
      const gathered = new OneShotRows(this.#runtime, narrowed, true);
      try {
        yield* use(some, gathered, {
          rowLower: picked(rowLower, some),
          rowUpper: picked(rowUpper, some),
          rowStart: picked(rowStart, some),
          widen: picked(widen, some),
          negate,
        });
      } finally {
        gathered.dispose();
      }
    }
  }

  /**
   * Finds the largest violation among the rows that the screen passed. If its figure is precise enough to report, it
   * goes into `tally`. Otherwise its row is returned, to be summed again.
   */
  #worstRowToRefine(tally: Tally): number[] {
    const { foreground, columnShards, rowShards } = this.parts;
    let best = columnShards;
    for (let shard = best + 1; shard < columnShards + rowShards.length; shard++) {
      if (
        foreground.summary(shard, ShardSummary.screenedViolation) >
        foreground.summary(best, ShardSummary.screenedViolation)
      )
        best = shard;
    }
    const worst = rowShards.length > 0 ? foreground.summary(best, ShardSummary.screenedViolation) : 0;
    if (worst > 0 && foreground.summary(best, ShardSummary.screenedError) > REPORTABLE_ERROR * worst) {
      return [foreground.summary(best, ShardSummary.screenedRow)];
    }
    tally.count(0, worst);
    return [];
  }

  protected override judgeRows(
    rows: number[],
    x: Float64Array,
    limits: Limits,
    changes: RowChanges,
    tally: Tally,
  ): Steps<void> {
    return this.#gathered(rows.concat(this.#worstRowToRefine(tally)), changes, function* (some, system, own) {
      const { failed, maxViolation, worst } = (yield* system.measure(x, limits, tally.capacity, own)).rows;
      tally.count(failed, maxViolation);
      for (const offender of worst) tally.list({ ...offender, index: some[offender.index] });
    });
  }

  protected override fillRows(
    kind: RowVector,
    rows: number[],
    x: Float64Array,
    out: Float64Array,
    changes: RowChanges,
  ): Steps<void> {
    return this.#gathered(rows, changes, function* (some, system, own) {
      const values = yield* system.rowVector(kind, x, new Float64Array(some.length), own);
      for (let r = 0; r < some.length; r++) out[some[r]] = values[r];
    });
  }
}
