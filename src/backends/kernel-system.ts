// A prepared system on the kernels. What they leave undecided is settled here in exact arithmetic.

import { FeastolError } from "../errors.js";
import { dot, rounded, rowLevel } from "../exact/judge.js";
import { TwiceSum } from "../exact/twice-sum.js";
import { rowOf } from "../model/csr.js";
import type { CsrMatrix } from "../model/types.js";
import { runNow, type Steps } from "../steps.js";
import type {
  ColumnVector,
  Limits,
  Measurements,
  Prepared,
  RowChanges,
  RowVector,
  System,
  SystemVectors,
  Test,
} from "./contract.js";
import { type ExactRow, judgeColumn, judgeRow, rowEntry } from "./exactly.js";
import { FAILED, Field, LANES, Operation, SHARD_COLUMNS, Summary, UNDECIDED, writeScale } from "./job.js";
import { planLayout } from "./layout.js";
import { type Arena, CACHE_LINE, type Machine, type Reserved, reserveDoubles, Space } from "./machine.js";
import { describeColumns, reserveColumns, type StoredColumns, writeColumns } from "./stored-columns.js";
import { StoredRows } from "./stored-rows.js";
import { Tally } from "./tally.js";
import { NO_CHANGES, type ShardTest, Workspace } from "./workspace.js";

/** For `passesEach`: eight points side by side, and, where the machine needs it, a copy of them as given. */
interface Batch {
  interleaved: Float64Array;
  points?: Float64Array;
}

interface Parts {
  arena: Arena;
  numRows: number;
  numCols: number;
  offset: number;
  rows: StoredRows;
  columns: StoredColumns;
  /** Background work has a workspace of its own, since other calls run during its pauses. */
  foreground: Workspace;
  background: Workspace;
  point?: Float64Array;
  batch?: Batch;
}

function reserveBatch(space: Space, machine: Machine, numCols: number): Reserved<Batch> | undefined {
  const copies = machine.readsInPlace ? 1 : 2;
  if (space.used + copies * (8 * LANES * numCols + 2 * CACHE_LINE) > machine.mostBytes) return undefined;
  const [interleaved, points] = Array.from({ length: copies }, () => reserveDoubles(space, LANES * numCols));
  return (arena) => ({ interleaved: interleaved(arena), points: points?.(arena) });
}

export function* prepareSystem(machine: Machine, system: System): Steps<Prepared> {
  const [numRows, numCols] = [system.rowLower.length, system.colCost.length];
  const plan = yield* planLayout(system);
  const space = new Space();
  const rows = StoredRows.reserve(space, plan, system);
  const columns = reserveColumns(space, numCols);
  const point = machine.readsInPlace ? undefined : reserveDoubles(space, numCols);
  const busyBytes = space.used;
  const size = { numRows, numCols, shards: Math.ceil(numCols / SHARD_COLUMNS) + plan.shards.length };
  const operands = {
    point: numCols,
    rowLower: numRows,
    rowUpper: numRows,
    rowStart: numRows,
    widen: numRows,
    out: Math.max(numRows, numCols),
  };
  const [foreground, background] = [0, 1].map(() => Workspace.reserve(space, machine, size, operands));
  if (space.used > machine.mostBytes) {
    const gibibytes = (bytes: number): string => `${(bytes / 2 ** 30).toFixed(2)} GiB`;
    throw new FeastolError(
      "too-large",
      `the model needs ${gibibytes(space.used)}, and the ${machine.name} backend's memory holds ${gibibytes(machine.mostBytes)}` +
        (machine.name === "wasm" ? "; use the native backend" : ""),
    );
  }
  const batch = reserveBatch(space, machine, numCols);

  const arena = machine.createArena({
    bytes: space.used,
    busyBytes,
    work: system.matrix.values.length + numRows + numCols,
  });
  const parts: Parts = {
    arena,
    numRows,
    numCols,
    offset: system.offset,
    rows: rows(arena),
    columns: columns(arena),
    foreground: foreground(arena),
    background: background(arena),
    point: point?.(arena),
    batch: batch?.(arena),
  };
  yield* parts.rows.write(system, plan.order);
  yield* writeColumns(parts.columns, system);
  for (const { job } of [parts.foreground, parts.background]) {
    parts.rows.describeTo(job);
    describeColumns(parts.columns, job);
    job.set(Field.interleaved, parts.batch?.interleaved.byteOffset ?? 0);
  }
  return new KernelSystem(parts);
}

class KernelSystem implements Prepared {
  readonly #parts: Parts;
  readonly #columnShards: number;
  readonly #shards: number;
  #looseOwnPoint: Float64Array | undefined;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#columnShards = parts.columns.flags.length;
    this.#shards = this.#columnShards + parts.rows.shards.length;
  }

  get point(): Float64Array {
    if (this.#parts.point) return this.#parts.point;
    this.#looseOwnPoint ??= new Float64Array(this.#parts.numCols);
    return this.#looseOwnPoint;
  }

  #begin(workspace: Workspace, operation: number, x: Float64Array | undefined, changes: RowChanges): Workspace {
    workspace.job.set(Field.operation, operation);
    if (x) workspace.setPoint(x, x === this.#parts.point);
    workspace.setChanges(changes);
    return workspace;
  }

  *#beginSteps(operation: number, x: Float64Array, changes: RowChanges): Steps<Workspace> {
    const background = yield;
    return this.#begin(background ? this.#parts.background : this.#parts.foreground, operation, x, changes);
  }

  passes(x: Float64Array, limits: Limits, changes = NO_CHANGES): boolean {
    const workspace = this.#begin(this.#parts.foreground, Operation.passes, x, changes);
    workspace.setLimits(limits);
    const status = workspace.run(0, this.#shards, x);
    if (status !== UNDECIDED) return status === 0;
    const { rows, bounds, integrality } = runNow(this.measure(x, limits, 0, changes));
    return rows.pass && bounds.pass && integrality.pass;
  }

  passesEach(points: Float64Array, limits: Limits, out: Uint8Array): void {
    const { numCols } = this.#parts;
    // The batch works in plain precision, which cannot pass a tight row that has no absolute tolerance.
    const batch = limits.rows.absolute > 0 ? this.#parts.batch : undefined;
    for (let first = 0; first < out.length; first += LANES) {
      const count = Math.min(LANES, out.length - first);
      const group = points.subarray(first * numCols, (first + count) * numCols);
      const status = batch && count === LANES ? this.#testEight(group, limits, batch) : 0xff * UNDECIDED;
      for (let p = 0; p < count; p++) {
        const found = (status >> p) & (FAILED | UNDECIDED);
        const passes =
          found === UNDECIDED ? this.passes(group.subarray(p * numCols, (p + 1) * numCols), limits) : found === 0;
        out[first + p] = Number(passes);
      }
    }
  }

  #testEight(group: Float64Array, limits: Limits, batch: Batch): number {
    batch.points?.set(group);
    const workspace = this.#begin(this.#parts.foreground, Operation.passesEach, undefined, NO_CHANGES);
    workspace.setPoint(batch.points ?? group, true);
    workspace.setLimits(limits);
    // The rows read what the columns lay out, so the two cannot share a run.
    const status = workspace.run(0, this.#columnShards, group);
    return (status & 0xff) === 0xff ? status : status | workspace.run(this.#columnShards, this.#shards, group);
  }

  *measure(x: Float64Array, limits: Limits, worst: number, changes = NO_CHANGES): Steps<Measurements> {
    const workspace = yield* this.#beginSteps(Operation.measure, x, changes);
    workspace.setLimits(limits);
    yield* workspace.runSteps(0, this.#shards, x);
    const objective = this.#objectiveFrom(workspace, x);

    const { lower, upper, kinds } = this.#parts.columns;
    const columnTest = (test: "bounds" | "integrality"): ShardTest => ({
      first: 0,
      end: this.#columnShards,
      isIntegrality: test === "integrality",
      shift: 0,
      firstIndexOf: (shard) => shard * SHARD_COLUMNS,
      judgeFor: () => (j) => judgeColumn(test, x, j, { lower, upper, kinds }, limits),
    });
    const rowTest: ShardTest = {
      first: this.#columnShards,
      end: this.#shards,
      isIntegrality: false,
      shift: 0,
      firstIndexOf: (shard) => this.#parts.rows.shards[shard - this.#columnShards].firstRow,
      judgeFor: (shard) => {
        const rowAt = this.#exactRows(shard - this.#columnShards, x, changes);
        return (i) => judgeRow(rowAt(i), limits, changes);
      },
    };
    const tests: Test[] = [];
    for (const test of [rowTest, columnTest("bounds"), columnTest("integrality")]) {
      const tally = new Tally(worst);
      yield* workspace.collect(test, x, tally);
      tests.push(tally.result());
    }
    return { rows: tests[0], bounds: tests[1], integrality: tests[2], objective };
  }

  #exactRows(rowShard: number, x: Float64Array, changes: RowChanges): (index: number) => ExactRow {
    const { rows } = this.#parts;
    const { matrix, lower, upper } = rows.read(rowShard);
    return (index) => {
      const id = index - rows.shards[rowShard].firstRow;
      const level = rowLevel(matrix, id, x, changes.rowStart?.[index]);
      return { index, level, lower: lower[id], upper: upper[id], kind: rows.kindOf(index) };
    };
  }

  #objectiveFrom(workspace: Workspace, x: Float64Array): number {
    const { offset, columns } = this.#parts;
    const total = new TwiceSum().add(offset);
    for (let shard = 0; shard < this.#columnShards; shard++) {
      total.add(workspace.summary(shard, Summary.sum), workspace.summary(shard, Summary.rest));
    }
    return Number.isFinite(total.value) ? total.value : rounded(dot(columns.cost, x, offset));
  }

  *rowVector(kind: RowVector, x: Float64Array, out: Float64Array, changes = NO_CHANGES): Steps<Float64Array> {
    const workspace = yield* this.#beginSteps(Operation[kind], x, changes);
    writeScale(workspace.job, changes.negate ? -1 : 1);
    const results = workspace.output(out.length);
    if (yield* workspace.runSteps(this.#columnShards, this.#shards, x)) {
      for (const [s, { firstRow, rows }] of this.#parts.rows.shards.entries()) {
        let rowAt: ((index: number) => ExactRow) | undefined;
        for (let i = firstRow; i < firstRow + rows; i++) {
          if (!Number.isNaN(results[i])) continue;
          rowAt ??= this.#exactRows(s, x, changes);
          results[i] = rowEntry(kind, rowAt(i), changes);
        }
        yield;
      }
    }
    out.set(results);
    return out;
  }

  *columnVector(kind: ColumnVector, x: Float64Array): Steps<Float64Array> {
    const workspace = yield* this.#beginSteps(Operation[kind], x, NO_CHANGES);
    yield* workspace.runSteps(0, this.#columnShards, x);
    return new Float64Array(workspace.output(x.length));
  }

  *vectors(): Steps<SystemVectors> {
    const { numRows, numCols, offset, rows, columns } = this.#parts;
    const [rowLower, rowUpper] = [new Float64Array(numRows), new Float64Array(numRows)];
    for (const [s, { firstRow }] of rows.shards.entries()) {
      rows.readSides(s, rowLower.subarray(firstRow), rowUpper.subarray(firstRow));
      yield;
    }
    const [colLower, colUpper, colCost] = [columns.lower, columns.upper, columns.cost].map((padded) =>
      padded.subarray(0, numCols),
    );
    return { rowLower, rowUpper, colLower, colUpper, colCost, offset, integrality: columns.kinds.subarray(0, numCols) };
  }

  row(index: number): Pick<CsrMatrix, "indices" | "values"> {
    const { rows } = this.#parts;
    const s = rows.shards.findLastIndex(({ firstRow }) => firstRow <= index);
    return rowOf(rows.read(s).matrix, index - rows.shards[s].firstRow);
  }

  transposed(): Steps<CsrMatrix> {
    return this.#parts.rows.transposed(this.#parts.numCols);
  }

  dispose(): void {
    this.#parts.arena.release();
  }
}
