// The records through which TypeScript and the kernels talk. native/job.h and assembly/job.ts mirror them.
// A field's number here is its position. Jobs and shards hold 64-bit integers, and results hold doubles.

import { numbered } from "../../base/numbered.js";
import { FORMS } from "../../tolerances/tolerance.js";
import type { Limits } from "../contract/contract.js";

/** Rows are tested eight at a time, and so are the points of the eight-point kernel. */
export const LANES = 8;
export const SHARD_COLUMNS = 4096;
export const SHARD_ROWS = 2048;

export const Operation = numbered(
  "passes",
  "measure",
  "passesEight",
  "activity",
  "faithfulActivity",
  "magnitude",
  "residual",
  "round",
  "norm",
  "dualTerms",
  "pack",
  "scatter",
  "gather",
  "conesPass",
  "measureCones",
  "factorise",
  "solve",
);

/**
 * Where a job's rows come from: the prepared matrix, the input arrays, or the scatter kernel's running sums in either
 * precision. Unless the rows are prepared, the columns come from the input too.
 */
export const RowSource = numbered("prepared", "input", "dot2Sums", "dot3Sums");

/** The bits of a shard's status. Under `passesEight`, the first two are shifted left by the number of the point. */
export const FAILED = 1;
export const UNDECIDED = 1 << LANES;
/** The input holds a number that is not valid, or a row that has a column twice. */
export const IRREGULAR = 1 << (2 * LANES);
/** The arena has no space left for the prepared shard. */
export const FULL = 2 * IRREGULAR;

/** The vectors that change from call to call, beside the point. */
export const CALL_OPERANDS = ["rowLower", "rowUpper", "rowStart", "widen", "minuends", "out", "interleaved"] as const;
/** All operands: the vectors of a call, and then the arrays of the input. */
export const OPERANDS = [
  ...CALL_OPERANDS,
  ...(["factors", "inputRowLower", "inputRowUpper", "referents", "inputColLower", "inputColUpper"] as const),
  ...(["inputColCost", "values", "starts", "indices", "inputColKinds", "inputRowKinds"] as const),
] as const;
export type CallOperand = (typeof CALL_OPERANDS)[number];
export type Operand = (typeof OPERANDS)[number];

/** The fields of a job. Arrays are byte offsets into the arena, with 0 for none. Column shards are numbered first. */
export const Field = numbered(
  ...(["operation", "source", "unchecked", "isDual", "numRows", "numCols", "columnShards", "rowShards"] as const),
  ...(["order", "shards", "rowKinds", "colLower", "colUpper", "colCost", "colKinds", "colFlags"] as const),
  ...(["summaries", "findings", "sums", "topK", "topKCapacity"] as const),
  ...(["firstInputRow", "threadSlots", "scratch", "scratchBytes", "marks", "work", "regions"] as const),
  ...(["firstMarked", "lastMarked", "sumCopies"] as const),
  "point",
  ...OPERANDS,
);

/** A job has a tolerance for each member of Limits, as its absolute part, its relative part and its form. */
const [TOLERANCES, TOLERANCE_SIZE] = [5, 3];
/** After its fields a job has doubles: a scale, and then its tolerances. */
export const JOB_SIZE = Field.size + 1 + TOLERANCES * TOLERANCE_SIZE;

/** A view that writes 64-bit integers and doubles by position. */
export class RecordView {
  readonly address: number;
  readonly #doubles: Float64Array;
  readonly #halves: Uint32Array;

  constructor(doubles: Float64Array) {
    this.address = doubles.byteOffset;
    this.#doubles = doubles;
    this.#halves = new Uint32Array(doubles.buffer, doubles.byteOffset, 2 * doubles.length);
  }

  get(position: number): number {
    return this.#halves[2 * position] + this.#halves[2 * position + 1] * 2 ** 32;
  }

  set(position: number, whole: number): void {
    this.#halves[2 * position] = whole;
    this.#halves[2 * position + 1] = whole / 2 ** 32;
  }

  setDouble(position: number, value: number): void {
    this.#doubles[position] = value;
  }
}

export function writeScale(job: RecordView, scale: number): void {
  job.setDouble(Field.size, scale);
}

export function writeLimits(job: RecordView, limits: Limits): void {
  const { rows, integerRows = rows, bounds, integerBounds, integrality } = limits;
  let next = Field.size + 1;
  for (const { absolute, relative, form } of [rows, integerRows, bounds, integerBounds, integrality]) {
    job.setDouble(next++, absolute);
    job.setDouble(next++, relative);
    job.setDouble(next++, FORMS.indexOf(form));
  }
}

/** Flags for what all the columns of a shard have in common. */
export const ColumnFlag = { sameLower: 1, sameUpper: 2, noInteger: 4, noSemi: 8, noCost: 16 } as const;

/** A row shard: its range, which TypeScript sets; then how the kernel packed it, and the offsets of its arrays. */
export const SHARD_RANGE = ["firstRow", "rows", "firstEntry", "endEntry"] as const;
export const Shard = numbered(
  ...SHARD_RANGE,
  ...(["slices", "folded", "entries", "reach", "valueType", "indexType", "narrowSides"] as const),
  ...(["headers", "rowIds", "sides", "indices", "values"] as const),
);

/** A running sum of the scatter kernel has this many doubles. */
export const RUNNING_SUM_SIZE = 4;

/** One test's part of a summary. Undecided rows and columns count in no other field. */
export const TestSummary = numbered("failed", "undecided", "maxViolation", "maxExcess");

/** What one shard found. An operation sets its own fields, and the others are zero. */
export const ShardSummary = numbered(
  // `measure`: a TestSummary for the row or bound test, one for the integrality test, and the number of findings.
  ...(["failed", "undecided", "maxViolation", "maxExcess"] as const),
  ...(["integralityFailed", "integralityUndecided", "integralityMaxViolation", "integralityMaxExcess"] as const),
  "findings",
  // `measure` on columns: the shard's part of the objective, as a double-double, and the sum of its terms' sizes.
  ...(["objective", "objectiveRest", "objectiveMagnitude"] as const),
  // `measure` on running sums: the largest violation that the screen passed, its row, and a bound on its error.
  ...(["screenedViolation", "screenedRow", "screenedError"] as const),
  // `measure` on rows, with an output: the sum of the activities' error bounds.
  "outputError",
  // `norm`: the largest size, and the sums of sizes and of squares as double-doubles.
  ...(["maxNorm", "oneNorm", "oneNormRest", "sumOfSquares", "sumOfSquaresRest"] as const),
  // `dualTerms`: the figures that DualTerms defines.
  ...(["dualSum", "dualSumRest", "dualMagnitude", "unboundedSum", "sizeSum", "maxSelectedBound"] as const),
  ...(["maxUnboundedMultiplier", "maxUnboundedIndex", "maxComplementarity", "maxComplementarityIndex"] as const),
);

/** A row or column that fails, or, with NaN for its violation, one that is undecided. */
export const Finding = numbered("isIntegrality", "index", "value", "referent", "violation", "allowed");

/** The tests that have a top-k list. A list is a count and then that many findings, the worst so far. */
export const TopKTest = numbered("rows", "bounds", "integrality");
export const MOST_TOP_K = 16;
export const TOP_K_SIZE = 1 + MOST_TOP_K * Finding.size;
