// What the TypeScript side asks of a kernel, and the model that it asks about.
// job.ts and layout.ts in src/backends/kernels/ define both; this file mirrors them.

#pragma once

#include <cstddef>
#include <cstdint>

#include "no-fusing.h"

namespace feastol {

constexpr int kLanes = 8;
constexpr int kAllLanes = (1 << kLanes) - 1;
constexpr int kShardColumns = 4096;
constexpr int kShardRows = 2048;
constexpr int kShardCones = 1024;
// A row of at least this many entries is always folded: spread across the lanes of a slice of its own.
constexpr int kLongRow = 512;
// Adding up a folded row's lanes costs about as much as this many entries, so less padding than this is kept.
constexpr int kFoldCost = 48;
// The most copies of the running sums; see scatter.h.
constexpr uint64_t kMostSumCopies = 8;
// The row id of a lane that holds no row.
constexpr uint16_t kEmptyLane = 0xffff;
constexpr size_t kCacheLine = 64;
// A limit on what a call may ask for, which keeps the products of a thread count and a size from overflowing.
constexpr uint64_t kMostThreads = 1024;

// `length` rounded up to whole groups of eight. It is static, so each instruction set's file has its own copy.
static constexpr uint64_t PaddedLength(uint64_t length) { return (length + kLanes - 1) / kLanes * kLanes; }

enum class Operation {
  kPasses,
  kMeasure,
  kPassesEight,
  kActivity,
  kFaithfulActivity,
  kMagnitude,
  kResidual,
  kRound,
  kNorm,
  kDualTerms,
  kPack,
  kScatter,
  kGather,
  // From here on, the kernels of cones/kernel.h.
  kConesPass,
  kMeasureCones,
  kFactorise,
  kSolve,
};

// Where a job's rows come from: the prepared matrix, the input arrays, or the running sums of scatter.h in either
// precision. Unless the rows are prepared, the columns come from the input too.
enum class RowSource { kPrepared, kInput, kDot2Sums, kDot3Sums };

// The bits of a shard's status. In the eight-point kernel, the first two are shifted left by the number of the point.
constexpr int kFailed = 1;
constexpr int kUndecided = 1 << kLanes;
constexpr int kIrregular = 1 << 2 * kLanes;
constexpr int kFull = 2 * kIrregular;

enum class Form { kReferent, kSymmetric, kLargest, kValue, kTerms };

struct Tolerance {
  double absolute, relative, form;
};

struct Limits {
  Tolerance rows, integer_rows, bounds, integer_bounds, integrality;
};

// The bits of a row's or column's kind.
constexpr int kInteger = 1;
constexpr int kSemi = 2;

// Flags for what all the columns of a shard have in common.
constexpr int kSameLower = 1;
constexpr int kSameUpper = 2;
constexpr int kNoInteger = 4;
constexpr int kNoSemi = 8;
constexpr int kNoCost = 16;

enum class ValueType { kUnit, kInt8, kFloat32, kFloat64 };
enum class IndexType { kUint16, kUint32 };

struct RowShard {
  uint64_t first_row, rows, first_entry, end_entry;
  uint64_t slices, folded, entries, reach, value_type, index_type, narrow_sides;
  uint64_t headers, row_ids, sides, indices, values;
};

struct SliceHeader {
  int32_t steps, first_column;
};

// The arrays of a packed shard.
enum Stream { kHeaders, kRowIds, kSides, kOffsets, kCoefficients, kStreams };

// The unused part of the arena's region for one stream.
struct Region {
  uint64_t next, end;
};

// The fields of a row's running sum, into which columns are added. kExtra is the sum of the terms' sizes in
// double-double, and the third part in triple-double. kDrift bounds the error; see scatter.h.
enum RunningSum { kSum, kRest, kExtra, kDrift, kRunningSumSize };

struct TestSummary {
  double failed, undecided, max_violation, max_excess;
};

// What one shard found. An operation sets its own fields, and the others are zero.
struct ShardSummary {
  TestSummary range, integrality;
  double findings;
  // kMeasure on columns: the shard's part of the objective, as a double-double, and the sum of its terms' sizes.
  double objective, objective_rest, objective_magnitude;
  // kMeasure on running sums: the largest violation that the screen passed, its row, and a bound on its error.
  double screened_violation, screened_row, screened_error;
  // kMeasure on rows, with an output: the sum of the activities' error bounds.
  double output_error;
  // kNorm: the largest size, and the sums of sizes and of squares as double-doubles.
  double max_norm, one_norm, one_norm_rest, sum_of_squares, sum_of_squares_rest;
  // kDualTerms: the figures that DualTerms in src/backends/contract/contract.ts defines.
  double dual_sum, dual_sum_rest, dual_magnitude, unbounded_sum, size_sum, max_selected_bound;
  double max_unbounded_multiplier, max_unbounded_index;
  double max_complementarity, max_complementarity_index;
};

struct Finding {
  double is_integrality, index, value, referent, violation, allowed;
};

enum Test { kRowTest, kBoundTest, kIntegralityTest, kTests };

// The worst failures of one test so far, worst first. All shards share this list.
constexpr uint64_t kMostTopK = 16;
struct TopK {
  double count;
  Finding kept[kMostTopK];
};

// The arrays that come with a call. Those before kStarts hold doubles, the next two 32-bit integers, and the last two
// bytes.
enum Operand {
  kPoint,
  kRowLower,
  kRowUpper,
  kRowStart,
  kWiden,
  kMinuends,
  kOut,
  kInterleaved,
  kFactors,
  kInputRowLower,
  kInputRowUpper,
  kReferents,
  kInputColLower,
  kInputColUpper,
  kInputColCost,
  kValues,
  kStarts,
  kIndices,
  kInputColKinds,
  kInputRowKinds,
  kOperands
};

constexpr size_t ElementBytes(int operand) { return operand < kStarts ? 8 : operand < kInputColKinds ? 4 : 1; }

struct Span {
  void* data;
  size_t length;
};

// The job as it lies in the arena. Arrays are byte offsets into the arena, with 0 for none.
struct JobRecord {
  uint64_t operation, source, unchecked, is_dual, num_rows, num_cols, column_shards, row_shards;
  uint64_t order, shards, row_kinds, col_lower, col_upper, col_cost, col_kinds, col_flags;
  uint64_t summaries, findings, sums, top_k, top_k_capacity;
  uint64_t first_input_row, thread_slots, scratch, scratch_bytes, marks, work, regions, first_marked, last_marked;
  uint64_t sum_copies;
  // Only WASM uses these addresses, since it reads only its own memory. Native operands come with the call.
  uint64_t operands[kOperands];
  double scale;
  Limits limits;
};

// The caller's own arrays, which may hold anything, and may change while they are read.
struct Input {
  const double *factors, *row_lower, *row_upper, *referents, *col_lower, *col_upper, *col_cost, *values;
  // `starts[0]` is the start of row `first_row`.
  const int32_t *starts, *indices;
  const uint8_t* col_kinds;
  size_t first_row, num_starts, entries;
};

// A JobRecord with pointers. Shards are numbered with the column shards first.
struct Job {
  Operation operation;
  RowSource source;
  bool unchecked, is_dual;
  size_t num_rows, num_cols;
  int column_shards;
  double scale;
  uint8_t* arena;
  JobRecord* record;
  // The shard to run at each step, or null for their own order.
  const int32_t* order;
  RowShard* shards;
  const uint8_t* row_kinds;
  double *col_lower, *col_upper, *col_cost;
  uint8_t *col_kinds, *col_flags;
  const double *point, *row_lower, *row_upper, *row_start, *widen, *minuends;
  double *out, *interleaved;
  Input input;
  // The copies of the running sums lie `sums_apart` doubles apart.
  double* sums;
  size_t sum_copies, sums_apart;
  // The end of the call's shards, and of its steps. They differ only in kScatter, which has one step for each copy.
  int end_shard, end_step;
  Region* regions;
  ShardSummary* summaries;
  Finding* findings;
  // A top-k list for each test, or null. A list keeps up to `top_k_capacity` failures.
  TopK* top_k;
  size_t top_k_capacity;
  const Limits* limits;
};

// A kernel runs the shard at one step. `known` holds the statuses of shards that have already ended. No two threads
// have the same `thread_slot` at once, and each slot has its own scratch.
using Kernel = int (*)(const Job& job, int step, int known, int thread_slot);

// Whether `status` makes the shards still to run needless.
bool IsSettled(const Job& job, int status);

// Takes `bytes` for one of a shard's arrays, and returns their offset, or 0 if there is no room. A stream whose
// region has no end shares the first.
uint64_t AllocateInRegion(const Job& job, Stream stream, uint64_t bytes);

// Checks that the job at `offset` and its arrays lie within the arena, and that its operands are long enough.
// Returns null, or the name of what is out of range.
const char* OpenJob(uint8_t* arena, size_t arena_bytes, uint64_t offset, const Span* operands, uint64_t first_shard,
                    uint64_t end_shard, uint64_t threads, Job* job);

}  // namespace feastol
