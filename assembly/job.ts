// What the TypeScript side asks of a kernel, and the model that it asks about.
// job.ts and layout.ts in src/backends/kernels/ define both; this file mirrors them.
//
// Threads share one memory, so the kernels keep no static data there and allocate nothing.

export const LANES: usize = 8;
export const SHARD_COLUMNS: usize = 4096;
export const SHARD_ROWS: usize = 2048;
export const SHARD_CONES: usize = 1024;
/** A row of at least this many entries is always folded: spread across the lanes of a slice of its own. */
export const LONG_ROW: usize = 512;
/** Adding up a folded row's lanes costs about as much as this many entries, so less padding than this is kept. */
export const FOLD_COST: usize = 48;
/** The row id of a lane that holds no row. */
export const EMPTY_LANE: usize = 0xffff;

export enum Operation {
  Passes,
  Measure,
  /** Only the native runtime has the eight-point kernel, which alone uses `interleaved`. */
  PassesEight,
  Activity,
  FaithfulActivity,
  /** WASM computes reduced costs as it does FaithfulActivity. */
  Magnitude,
  Residual,
  Round,
  Norm,
  DualTerms,
  Pack,
  Scatter,
  Gather,
  // From here on, the kernels of cones/kernel.ts.
  ConesPass,
  MeasureCones,
  Factorise,
  Solve,
}

/**
 * Where a job's rows come from: the prepared matrix, the input arrays, or the running sums of scatter.ts in either
 * precision. Unless the rows are prepared, the columns come from the input too, and the job runs on one thread.
 */
export enum RowSource {
  Prepared,
  Input,
  Dot2Sums,
  Dot3Sums,
}

// The bits of a shard's status.
export const FAILED: i32 = 1;
export const UNDECIDED: i32 = 1 << 8;
export const IRREGULAR: i32 = 1 << 16;
export const FULL: i32 = 1 << 17;

export enum Form {
  Referent,
  Symmetric,
  Largest,
  Value,
  Terms,
}

// The bits of a row's or column's kind.
export const INTEGER: i32 = 1;
export const SEMI: i32 = 2;

// Flags for what all the columns of a shard have in common.
export const SAME_LOWER: i32 = 1;
export const SAME_UPPER: i32 = 2;
export const NO_INTEGER: i32 = 4;
export const NO_SEMI: i32 = 8;
export const NO_COST: i32 = 16;

export enum ValueType {
  Unit,
  Int8,
  Float32,
  Float64,
}

export enum IndexType {
  Uint16,
  Uint32,
}

export enum Group {
  Rows,
  IntegerRows,
  Bounds,
  IntegerBounds,
  Integrality,
}

@unmanaged
export class Tolerance {
  absolute: f64;
  relative: f64;
  form: f64;
}

@unmanaged
export class RowShard {
  firstRow: u64;
  rows: u64;
  firstEntry: u64;
  endEntry: u64;
  slices: u64;
  folded: u64;
  entries: u64;
  reach: u64;
  valueType: u64;
  indexType: u64;
  narrowSides: u64;
  headers: u64;
  rowIds: u64;
  sides: u64;
  indices: u64;
  values: u64;
}

/** The arrays of a packed shard. */
export enum Stream {
  Headers,
  RowIds,
  Sides,
  Offsets,
  Coefficients,
}

/** The unused part of the arena's region for one stream. A stream whose region has no end shares the first region. */
@unmanaged
export class Region {
  next: u64;
  end: u64;
}

@unmanaged
export class TestSummary {
  failed: f64;
  undecided: f64;
  maxViolation: f64;
  maxExcess: f64;
}

/** What one shard found. ShardSummary in src/backends/kernels/job.ts describes the fields. */
@unmanaged
export class ShardSummary extends TestSummary {
  integralityFailed: f64;
  integralityUndecided: f64;
  integralityMaxViolation: f64;
  integralityMaxExcess: f64;
  findings: f64;
  objective: f64;
  objectiveRest: f64;
  objectiveMagnitude: f64;
  screenedViolation: f64;
  screenedRow: f64;
  screenedError: f64;
  outputError: f64;
  maxNorm: f64;
  oneNorm: f64;
  oneNormRest: f64;
  sumOfSquares: f64;
  sumOfSquaresRest: f64;
  dualSum: f64;
  dualSumRest: f64;
  dualMagnitude: f64;
  unboundedSum: f64;
  sizeSum: f64;
  maxSelectedBound: f64;
  maxUnboundedMultiplier: f64;
  maxUnboundedIndex: f64;
  maxComplementarity: f64;
  maxComplementarityIndex: f64;
}

@unmanaged
export class Finding {
  isIntegrality: f64;
  index: f64;
  value: f64;
  referent: f64;
  violation: f64;
  allowed: f64;
}

/**
 * A job as it lies in the arena. Arrays are addresses, with 0 for none. Only a shard's part of each input array is in
 * this memory, so its address is that at which element 0 would lie, modulo 2^32. A Tolerance for each Group follows the
 * last field.
 */
@unmanaged
export class Job {
  operation: u64;
  source: u64;
  unchecked: u64;
  isDual: u64;
  numRows: u64;
  numCols: u64;
  columnShards: u64;
  rowShards: u64;
  /** The shard to run at each step, or 0 for their own order. */
  order: u64;
  shards: u64;
  rowKinds: u64;
  colLower: u64;
  colUpper: u64;
  colCost: u64;
  colKinds: u64;
  colFlags: u64;
  summaries: u64;
  findings: u64;
  sums: u64;
  /** Only the native kernels keep a top-k list. */
  topK: u64;
  topKCapacity: u64;
  firstInputRow: u64;
  threadSlots: u64;
  scratch: u64;
  scratchBytes: u64;
  marks: u64;
  work: u64;
  regions: u64;
  firstMarked: u64;
  lastMarked: u64;
  /** WASM always has one copy of the running sums. */
  sumCopies: u64;
  point: u64;
  rowLower: u64;
  rowUpper: u64;
  rowStart: u64;
  widen: u64;
  minuends: u64;
  out: u64;
  interleaved: u64;
  factors: u64;
  inputRowLower: u64;
  inputRowUpper: u64;
  referents: u64;
  inputColLower: u64;
  inputColUpper: u64;
  inputColCost: u64;
  values: u64;
  starts: u64;
  indices: u64;
  inputColKinds: u64;
  inputRowKinds: u64;
  scale: f64;
}

// @inline
export function toleranceOf(job: Job, group: Group): Tolerance {
  return changetype<Tolerance>(changetype<usize>(job) + offsetof<Job>() + group * offsetof<Tolerance>());
}

/** The address of a double in one of the job's arrays. */
// @inline
export function at(array: u64, index: usize): usize {
  return usize(array) + (index << 3);
}
