#include "job.h"

#include <algorithm>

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

  double* Given(const char* name, Span operand, uint64_t length, bool needed = false) {
    if ((operand.data || needed) && operand.length < length && !fault_) fault_ = name;
    return operand.data;
  }

  const char* fault() const { return fault_; }

 private:
  uint8_t* data_;
  uint64_t bytes_;
  const char* fault_ = nullptr;
};

}  // namespace

bool IsSettled(const Job& job, int status) {
  if (job.operation == Operation::kPasses) return status & kFailed;
  return job.operation == Operation::kPassesEach && (status & kAllLanes) == kAllLanes;
}

const char* OpenJob(uint8_t* data, size_t arena_bytes, uint64_t offset, const Span* operands, uint64_t first_shard,
                    uint64_t end_shard, Job* job) {
  Arena arena(data, arena_bytes);
  const JobRecord* found = arena.Array<JobRecord>("job", offset, 1);
  if (!found) return "job";
  const JobRecord& record = *found;
  const uint64_t rows = record.num_rows, cols = record.num_cols, shards = record.column_shards + record.row_shards;
  if (std::max({rows, cols, record.column_shards, record.row_shards, shards}) > INT32_MAX) return "size";
  if (record.column_shards > (cols + kShardColumns - 1) / kShardColumns) return "size";
  if (record.operation > static_cast<uint64_t>(Operation::kPairing)) return "operation";
  if (first_shard > end_shard || end_shard > shards) return "shard";

  job->operation = static_cast<Operation>(record.operation);
  job->num_cols = static_cast<size_t>(cols);
  job->column_shards = static_cast<int>(record.column_shards);
  job->scale = record.scale;
  job->limits = &record.limits;
  job->arena = data;
  job->order = arena.Array<int32_t>("order", record.order, shards);
  job->shards = arena.Array<RowShard>("shards", record.shards, record.row_shards);
  const RowShard* last = job->shards && record.row_shards > 0 ? &job->shards[record.row_shards - 1] : nullptr;
  const uint64_t slices = last ? last->first_slice + last->slices : 0;
  job->slices = arena.Array<SliceHeader>("slices", record.slices, slices);
  job->row_ids = arena.Array<uint16_t>("rowIds", record.row_ids, slices * kLanes);
  job->row_kinds = arena.Array<uint8_t>("rowKinds", record.row_kinds, rows);
  job->col_lower = arena.Array<double>("colLower", record.col_lower, cols);
  job->col_upper = arena.Array<double>("colUpper", record.col_upper, cols);
  job->col_cost = arena.Array<double>("colCost", record.col_cost, cols);
  job->col_kinds = arena.Array<uint8_t>("colKinds", record.col_kinds, cols);
  job->col_flags = arena.Array<uint8_t>("colFlags", record.col_flags, record.column_shards);
  job->summaries = arena.Array<Summary>("summaries", record.summaries, shards);
  job->findings = arena.Array<Finding>("findings", record.findings, 1);

  const Operation operation = job->operation;
  const bool each = operation == Operation::kPassesEach;
  const bool writes = operation >= Operation::kActivity && operation <= Operation::kRound;
  // Columns are written in whole groups of eight.
  const uint64_t written = std::max(first_shard < record.column_shards ? (cols + kLanes - 1) / kLanes * kLanes : 0,
                                    end_shard > record.column_shards ? rows : 0);
  job->point = arena.Given("point", operands[kPoint], each ? cols * kLanes : cols, true);
  job->row_lower = arena.Given("rowLower", operands[kRowLower], rows);
  job->row_upper = arena.Given("rowUpper", operands[kRowUpper], rows);
  job->row_start = arena.Given("rowStart", operands[kRowStart], rows);
  job->widen = arena.Given("widen", operands[kWiden], job->shards ? rows : cols);
  job->level = arena.Given("level", operands[kLevel], cols);
  job->out = arena.Given("out", operands[kOut], written, writes);
  job->interleaved = arena.Given("interleaved", operands[kInterleaved], cols * kLanes, each);
  return arena.fault();
}

}  // namespace feastol
