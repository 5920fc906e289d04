#include "job.h"

#include <algorithm>
#include <mutex>

namespace feastol {
namespace {

// Hands out a job's arrays, and remembers the first that does not fit.
class Arena {
 public:
  Arena(uint8_t* data, size_t bytes) : data_(data), bytes_(bytes) {}

  template <class T>
  T* Array(const char* name, uint64_t offset, uint64_t length) {
    if (offset == 0) return nullptr;
    if (offset % alignof(T) == 0 && offset <= bytes_ && length <= (bytes_ - offset) / sizeof(T)) {
      return reinterpret_cast<T*>(data_ + offset);
    }
    if (!fault_) fault_ = name;
    return nullptr;
  }

  template <class T = double>
  T* Operand(const char* name, Span operand, uint64_t length, bool needed = false) {
    if ((operand.data || needed) && operand.length < length && !fault_) fault_ = name;
    return static_cast<T*>(operand.data);
  }

  void Require(const char* name, bool holds) {
    if (!holds && !fault_) fault_ = name;
  }

  const char* fault() const { return fault_; }

 private:
  uint8_t* data_;
  uint64_t bytes_;
  const char* fault_ = nullptr;
};

// The native runtime's `mostBytes`. Times kMostThreads, it still fits in 64 bits.
constexpr uint64_t kMostScratchBytes = uint64_t{1} << 40;

// The part of OpenJob for a job that reads the input: the caller's own model.
void OpenInput(Arena& arena, const Span* operands, uint64_t threads, Job* job) {
  const JobRecord& record = *job->record;
  const uint64_t rows = record.num_rows, cols = record.num_cols;
  const bool scatters = job->operation == Operation::kScatter;
  const bool only_entries = job->operation >= Operation::kScatter;
  Input& input = job->input;
  input.factors = arena.Operand("factors", operands[kFactors], rows, scatters);
  input.row_lower = arena.Operand("inputRowLower", operands[kInputRowLower], rows, !only_entries);
  input.row_upper = arena.Operand("inputRowUpper", operands[kInputRowUpper], rows, !only_entries);
  input.referents = arena.Operand("referents", operands[kReferents], rows, job->is_dual);
  input.col_lower = arena.Operand("inputColLower", operands[kInputColLower], cols, !only_entries);
  input.col_upper = arena.Operand("inputColUpper", operands[kInputColUpper], cols, !only_entries);
  input.col_cost = arena.Operand("inputColCost", operands[kInputColCost], cols);
  input.col_kinds = arena.Operand<uint8_t>("inputColKinds", operands[kInputColKinds], cols);
  job->row_kinds = arena.Operand<uint8_t>("inputRowKinds", operands[kInputRowKinds], rows);
  // The matrix's lengths are not checked here: each shard checks its own range against them.
  input.values = arena.Operand("values", operands[kValues], 0);
  input.starts = arena.Operand<int32_t>("starts", operands[kStarts], 0);
  input.indices = arena.Operand<int32_t>("indices", operands[kIndices], 0);
  input.first_row = static_cast<size_t>(record.first_input_row);
  input.num_starts = operands[kStarts].length;
  input.entries = std::min(operands[kValues].length, operands[kIndices].length);

  arena.Require("threadSlots", threads <= record.thread_slots && record.thread_slots <= kMostThreads);
  arena.Require("scratch", record.scratch_bytes < kMostScratchBytes);
  arena.Array<uint8_t>("scratch", record.scratch, record.thread_slots * record.scratch_bytes);
  arena.Array<uint8_t>("marks", record.marks, record.thread_slots * cols);
  arena.Require("lastMarked",
                record.first_marked <= record.last_marked && record.last_marked < std::max<uint64_t>(cols, 1));
  job->regions = arena.Array<Region>("regions", record.regions, kStreams);
  arena.Require("regions", job->regions || job->operation != Operation::kPack);
  for (int stream = 0; job->regions && stream < kStreams; stream++)
    arena.Array<uint8_t>("regions", job->regions[stream].end, 0);
  job->sum_copies = static_cast<size_t>(std::clamp<uint64_t>(record.sum_copies, 1, kMostSumCopies));
  const uint64_t sums_apart = kRunningSumSize * PaddedLength(only_entries ? cols : rows);
  job->sums_apart = static_cast<size_t>(sums_apart);
  job->sums = arena.Array<double>("sums", record.sums, job->sum_copies * sums_apart);
  arena.Require("sums", job->sums || (job->source == RowSource::kInput && !only_entries));
}

// The part of OpenJob for a table of cones. Each shard checks its own starts and members.
void OpenCones(Arena& arena, const Span* operands, Job* job) {
  const uint64_t cones = job->num_rows;
  Input& input = job->input;
  arena.Require("shard", job->record->row_shards <= (cones + kShardCones - 1) / kShardCones);
  job->point = arena.Operand("point", operands[kPoint], std::max<uint64_t>(job->num_cols, 1), true);
  arena.Require("size", job->num_cols > 0);
  job->widen = arena.Operand("widen", operands[kWiden], cones);
  job->out = arena.Operand("out", operands[kOut], 2 * cones + job->record->row_shards, true);
  input.col_kinds = arena.Operand<uint8_t>("inputColKinds", operands[kInputColKinds], cones, true);
  input.starts = arena.Operand<int32_t>("starts", operands[kStarts], cones + 1, true);
  input.entries = operands[kIndices].data ? operands[kIndices].length : job->num_cols;
  input.indices = arena.Operand<int32_t>("indices", operands[kIndices], input.entries);
  input.values = arena.Operand("values", operands[kValues], input.entries);
  input.factors = arena.Operand("factors", operands[kFactors], input.entries);
}

// The part of OpenJob for a dense matrix, which has a slice of eight rows for each shard.
void OpenDense(Arena& arena, const Span* operands, uint64_t threads, Job* job) {
  const uint64_t slices = job->record->row_shards;
  const bool solves = job->operation == Operation::kSolve;
  arena.Require("threads", threads == 1);
  arena.Require("size", slices <= UINT16_MAX);
  const uint64_t entries = kLanes * kLanes * slices * (slices + 1) / 2;
  job->point = arena.Operand("point", operands[kPoint], entries, true);
  job->out = arena.Operand("out", operands[kOut], solves ? kLanes * slices : entries, true);
}

}  // namespace

bool IsSettled(const Job& job, int status) {
  if (status >= kIrregular) return true;
  if (job.operation == Operation::kPasses || job.operation == Operation::kConesPass ||
      job.operation == Operation::kFactorise) {
    return status & kFailed;
  }
  return job.operation == Operation::kPassesEight && (status & kAllLanes) == kAllLanes;
}

uint64_t AllocateInRegion(const Job& job, Stream stream, uint64_t bytes) {
  static std::mutex taking;
  const std::lock_guard<std::mutex> guard(taking);
  Region& region = job.regions[job.regions[stream].end == 0 ? 0 : stream];
  if (region.next > region.end || bytes > region.end - region.next) return 0;
  region.next += bytes;
  return region.next - bytes;
}

const char* OpenJob(uint8_t* data, size_t arena_bytes, uint64_t offset, const Span* operands, uint64_t first_shard,
                    uint64_t end_shard, uint64_t threads, Job* job) {
  Arena arena(data, arena_bytes);
  job->record = arena.Array<JobRecord>("job", offset, 1);
  if (!job->record) return "job";
  const JobRecord& record = *job->record;
  const uint64_t rows = record.num_rows, cols = record.num_cols, shards = record.column_shards + record.row_shards;
  if (std::max({rows, cols, record.column_shards, record.row_shards, shards}) > INT32_MAX) return "size";
  if (record.column_shards > (cols + kShardColumns - 1) / kShardColumns) return "size";
  if (record.operation > static_cast<uint64_t>(Operation::kSolve)) return "operation";
  if (record.source > static_cast<uint64_t>(RowSource::kDot3Sums)) return "source";
  if (first_shard > end_shard || end_shard > shards) return "shard";

  const Operation operation = job->operation = static_cast<Operation>(record.operation);
  job->source = static_cast<RowSource>(record.source);
  job->unchecked = record.unchecked;
  job->is_dual = record.is_dual;
  job->num_rows = static_cast<size_t>(rows);
  job->num_cols = static_cast<size_t>(cols);
  job->column_shards = static_cast<int>(record.column_shards);
  job->scale = record.scale;
  job->limits = &record.limits;
  job->arena = data;
  job->end_shard = job->end_step = static_cast<int>(end_shard);
  if (operation >= Operation::kConesPass) {
    if (record.column_shards > 0) return "size";
    if (operation >= Operation::kFactorise) {
      OpenDense(arena, operands, threads, job);
    } else {
      OpenCones(arena, operands, job);
    }
    return arena.fault();
  }

  const bool is_prepared = job->source == RowSource::kPrepared, only_reads_model = operation >= Operation::kPack;
  if (operation == Operation::kScatter && (record.column_shards > 0 || record.order)) return "shard";
  if (is_prepared && only_reads_model) return "source";
  // A one-shot job packs each column shard into a buffer that holds one shard for each thread slot.
  const uint64_t packed_cols = is_prepared || only_reads_model
                                   ? cols
                                   : record.thread_slots * std::min<uint64_t>(PaddedLength(cols), kShardColumns);
  job->order = arena.Array<int32_t>("order", record.order, shards);
  job->shards = arena.Array<RowShard>("shards", record.shards, record.row_shards);
  job->row_kinds = arena.Array<uint8_t>("rowKinds", record.row_kinds, rows);
  job->col_lower = arena.Array<double>("colLower", record.col_lower, packed_cols);
  job->col_upper = arena.Array<double>("colUpper", record.col_upper, packed_cols);
  job->col_cost = arena.Array<double>("colCost", record.col_cost, packed_cols);
  job->col_kinds = arena.Array<uint8_t>("colKinds", record.col_kinds, packed_cols);
  job->col_flags = arena.Array<uint8_t>("colFlags", record.col_flags, record.column_shards);
  job->summaries = arena.Array<ShardSummary>("summaries", record.summaries, shards);
  job->findings = arena.Array<Finding>("findings", record.findings, 1);
  job->top_k = arena.Array<TopK>("topK", record.top_k, kTests);
  job->top_k_capacity = static_cast<size_t>(std::min(record.top_k_capacity, kMostTopK));

  const bool eight_points = operation == Operation::kPassesEight, dual_terms = operation == Operation::kDualTerms;
  const bool writes = operation >= Operation::kActivity && operation <= Operation::kRound;
  // Columns are written in whole groups of eight.
  const uint64_t written = std::max(writes && first_shard < record.column_shards ? PaddedLength(cols) : 0,
                                    end_shard > record.column_shards ? rows : 0);
  job->point = arena.Operand("point", operands[kPoint],
                             only_reads_model ? 0
                             : eight_points   ? cols * kLanes
                                              : cols,
                             true);
  job->row_lower = arena.Operand("rowLower", operands[kRowLower], dual_terms ? cols : rows, dual_terms);
  job->row_upper = arena.Operand("rowUpper", operands[kRowUpper], dual_terms ? cols : rows, dual_terms);
  job->row_start = arena.Operand("rowStart", operands[kRowStart], rows);
  job->widen = arena.Operand("widen", operands[kWiden], job->shards ? rows : cols);
  job->minuends = arena.Operand("minuends", operands[kMinuends], dual_terms ? cols : rows);
  job->out = arena.Operand("out", operands[kOut], written, writes);
  job->interleaved = arena.Operand("interleaved", operands[kInterleaved], cols * kLanes, eight_points);
  if (!is_prepared) OpenInput(arena, operands, threads, job);
  if (operation == Operation::kScatter)
    job->end_step = static_cast<int>(std::min<uint64_t>(end_shard, first_shard + job->sum_copies));
  return arena.fault();
}

}  // namespace feastol
