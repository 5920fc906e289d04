// One job in an arena, with room for its operands and its results.

import type { Outcome } from "../exact/judge.js";
import type { Steps } from "../steps.js";
import type { Limits, RowChanges } from "./contract.js";
import { Field, Finding, JOB_SIZE, SHARD_COLUMNS, Summary, TestSummary, Words, writeLimits } from "./job.js";
import { SHARD_ROWS } from "./layout.js";
import { type Arena, type Machine, type Reserved, reserveDoubles, type Space } from "./machine.js";
import type { Tally } from "./tally.js";

export type Operand = "point" | "rowLower" | "rowUpper" | "rowStart" | "widen" | "level" | "out";

export const NO_CHANGES: RowChanges = {};

/** Shards run between two chances to pause: about a millisecond's worth here, and many more on another thread. */
const SHARDS_IN_A_TURN = 16;
const SHARDS_IN_BACKGROUND = 512;

/** A range of shards, with what `collect` must know of one of their tests. */
export interface ShardTest {
  first: number;
  end: number;
  isIntegrality: boolean;
  /** Added to the kernel's indices. */
  shift: number;
  firstIndexOf(shard: number): number;
  /** Gives the exact judge for the shard's undecided rows or columns. */
  judgeFor(shard: number): (index: number) => Outcome;
}

export class Workspace {
  readonly job: Words;
  readonly #summaries: Float64Array;
  readonly #operands: Partial<Record<Operand, Float64Array>> = {};
  readonly #arena: Arena;
  readonly #readsInPlace: boolean;
  readonly #findings: Float64Array;
  #limits: Limits | undefined;
  #changed = false;

  /** `lengths` names the operands that its jobs may have. */
  static reserve(
    space: Space,
    machine: Machine,
    size: { numRows: number; numCols: number; shards: number },
    lengths: Partial<Record<Operand, number>>,
  ): Reserved<Workspace> {
    const job = reserveDoubles(space, JOB_SIZE);
    const summaries = reserveDoubles(space, size.shards * Summary.size);
    // A column may fail two tests.
    const mostFindings = Math.max(Math.min(size.numRows, SHARD_ROWS), 2 * Math.min(size.numCols, SHARD_COLUMNS));
    const findings = reserveDoubles(space, mostFindings * Finding.size);
    const operands = Object.entries(lengths)
      .filter(([name]) => name !== "point" || !machine.readsInPlace)
      .map(([name, length]) => [name as Operand, reserveDoubles(space, length)] as const);
    return (arena) => {
      const workspace = new Workspace(arena, machine.readsInPlace, job(arena), summaries(arena), findings(arena));
      for (const [name, reserved] of operands) workspace.#operands[name] = reserved(arena);
      workspace.job.set(Field.numRows, size.numRows);
      workspace.job.set(Field.numCols, size.numCols);
      workspace.job.set(Field.out, workspace.#operands.out?.byteOffset ?? 0);
      return workspace;
    };
  }

  private constructor(
    arena: Arena,
    readsInPlace: boolean,
    job: Float64Array,
    summaries: Float64Array,
    findings: Float64Array,
  ) {
    this.job = new Words(job);
    this.#summaries = summaries;
    this.#arena = arena;
    this.#readsInPlace = readsInPlace;
    this.#findings = findings;
    this.job.set(Field.summaries, summaries.byteOffset);
  }

  /** Limits are never changed once made, so the same object need not be written twice. */
  setLimits(limits: Limits): void {
    if (limits !== this.#limits) writeLimits(this.job, limits);
    this.#limits = limits;
  }

  /** Copies an operand into the arena, or takes it out of the job. */
  setOperand(name: Operand, values: Float64Array | undefined): void {
    const room = values && this.#operands[name];
    if (values) room?.set(values);
    this.job.set(Field[name], room?.byteOffset ?? 0);
  }

  /** `inArena` says that `x` already lies in the arena. */
  setPoint(x: Float64Array, inArena: boolean): void {
    if (this.#readsInPlace) return;
    if (inArena) this.job.set(Field.point, x.byteOffset);
    else this.setOperand("point", x);
  }

  setChanges(changes: RowChanges): void {
    if (changes === NO_CHANGES && !this.#changed) return;
    for (const name of ["rowLower", "rowUpper", "rowStart", "widen"] as const) this.setOperand(name, changes[name]);
    this.#changed = changes !== NO_CHANGES;
  }

  /** Where the kernel writes a vector. */
  output(length: number): Float64Array {
    return new Float64Array(this.#arena.buffer, this.#operands.out?.byteOffset, length);
  }

  /** Runs shards now. Where the machine reads only its arena, the job's point must have been set to `x`. */
  run(first: number, end: number, x: Float64Array): number {
    return this.#arena.run(this.job.address, first, end, x);
  }

  /** As `run`, in pieces if the work is in the background. */
  *runSteps(first: number, end: number, x: Float64Array): Steps<number> {
    const background = yield;
    if (!background) return this.run(first, end, x);
    const arena = this.#arena;
    const piece = arena.runInBackground ? SHARDS_IN_BACKGROUND : SHARDS_IN_A_TURN;
    let status = 0;
    for (let from = first; from < end; from += piece) {
      const to = Math.min(from + piece, end);
      if (!arena.runInBackground) status |= this.run(from, to, x);
      yield arena.runInBackground?.(this.job.address, from, to, x).then((found) => {
        status |= found;
      });
    }
    return status;
  }

  summary(shard: number, field: number): number {
    return this.#summaries[shard * Summary.size + field];
  }

  /**
   * Adds to `tally` what the last `measure` found. That kept only counts, so that its memory does not grow with
   * the failures; the few shards that hold an undecided row or one of the worst are run again, to list them.
   */
  *collect(test: ShardTest, x: Float64Array, tally: Tally): Steps<void> {
    const read = (shard: number, field: number): number =>
      this.summary(shard, field + (test.isIntegrality ? TestSummary.size : 0));
    const notable: number[] = [];
    for (let shard = test.first; shard < test.end; shard++) {
      tally.count(read(shard, TestSummary.failed), read(shard, TestSummary.maxViolation));
      if (read(shard, TestSummary.failed) + read(shard, TestSummary.undecided) > 0) notable.push(shard);
    }
    notable.sort((a, b) => read(b, TestSummary.maxExcess) - read(a, TestSummary.maxExcess));
    for (const shard of notable) {
      const wanted = tally.wants(read(shard, TestSummary.maxExcess), test.firstIndexOf(shard));
      if (!wanted && read(shard, TestSummary.undecided) === 0) continue;
      this.#list(test, shard, x, tally);
      yield;
    }
  }

  #list(test: ShardTest, shard: number, x: Float64Array, tally: Tally): void {
    const findings = this.#findings;
    this.job.set(Field.findings, findings.byteOffset);
    this.run(shard, shard + 1, x);
    this.job.set(Field.findings, 0);

    let judge: ((index: number) => Outcome) | undefined;
    for (let at = 0; at < this.summary(shard, Summary.findings) * Finding.size; at += Finding.size) {
      if (Boolean(findings[at + Finding.isIntegrality]) !== test.isIntegrality) continue;
      const index = findings[at + Finding.index] + test.shift;
      const violation = findings[at + Finding.violation];
      const allowed = findings[at + Finding.allowed];
      if (Number.isNaN(violation)) {
        judge ??= test.judgeFor(shard);
        tally.add(index, judge(index));
      } else if (tally.wants(violation - allowed, index)) {
        tally.list({
          index,
          value: findings[at + Finding.value],
          referent: findings[at + Finding.referent],
          violation,
          allowed,
        });
      }
    }
  }
}
