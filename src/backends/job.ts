// The records through which TypeScript and the kernels talk. native/job.h and assembly/job.ts mirror them.
// Every field is a double, and a field's number here is its position.

import { FORMS } from "../tolerances/tolerance.js";
import type { Limits } from "./contract.js";

function numbered<const Name extends string>(...names: Name[]): Readonly<Record<Name | "size", number>> {
  return Object.fromEntries([...names, "size"].map((name, position) => [name, position])) as Record<
    Name | "size",
    number
  >;
}

/** Rows are tested eight at a time, and so are the points of `passesEach`. */
export const LANES = 8;
export const SHARD_COLUMNS = 4096;

export const Operation = numbered(
  "passes",
  "measure",
  "passesEach",
  "activity",
  "faithfulActivity",
  "magnitude",
  "residual",
  "round",
  "norm",
  "pairing",
);

/** A shard's result. Under `passesEach`, both are shifted left by the number of the point. */
export const FAILED = 1;
export const UNDECIDED = 1 << LANES;

/** Arrays are byte offsets into the arena, with 0 for none. Shards are numbered with the column shards first. */
export const Field = numbered(
  "operation",
  "numRows",
  "numCols",
  "columnShards",
  "rowShards",
  "scale",
  "shards",
  "slices",
  "rowIds",
  "sides",
  "rowKinds",
  "colLower",
  "colUpper",
  "colCost",
  "colKinds",
  "colFlags",
  "point",
  "rowLower",
  "rowUpper",
  "rowStart",
  "widen",
  "level",
  "out",
  "interleaved",
  "summaries",
  "findings",
);

/** Five tolerances of three numbers each follow the fields. */
export const JOB_SIZE = Field.size + 5 * 3;

export function writeLimits(job: Float64Array, limits: Limits): void {
  const { rows, integerRows = rows, bounds, integerBounds, integrality } = limits;
  let next = Field.size;
  for (const { absolute, relative, form } of [rows, integerRows, bounds, integerBounds, integrality]) {
    job[next++] = absolute;
    job[next++] = relative;
    job[next++] = FORMS.indexOf(form);
  }
}

/** What all the columns of a shard have in common. */
export const ColumnFlag = { sameLower: 1, sameUpper: 2, noInteger: 4, noSemi: 8, noCost: 16 } as const;

/** `values` and `indices` are byte offsets into the arena. */
export const Shard = numbered(
  "firstRow",
  "firstSlice",
  "slices",
  "folded",
  "valueType",
  "indexType",
  "values",
  "indices",
);

/** One test's part of a summary. Undecided rows and columns count in no other field. */
export const TestSummary = numbered("failed", "undecided", "maxViolation", "maxExcess");

/** What one shard found. It begins with the summary of the row or bound test, then that of the integrality test. */
export const Summary = numbered(
  "failed",
  "undecided",
  "maxViolation",
  "maxExcess",
  "integralityFailed",
  "integralityUndecided",
  "integralityMaxViolation",
  "integralityMaxExcess",
  "findings",
  "sum",
  "rest",
  "largest",
  "magnitude",
  "spread",
  "worst",
  "worstIndex",
);

/** A row or column that fails, or, with NaN for its violation, one that is undecided. */
export const Finding = numbered("isIntegrality", "index", "value", "referent", "violation", "allowed");
