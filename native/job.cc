#include "job.h"

#include <algorithm>

namespace feastol {
namespace {

// Hands out arrays of the arena, and remembers the first that does not fit.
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

const char* OpenJob(uint8_t* data, size_t arena_bytes, uint64_t offset, const double* point, size_t point_length,
                    uint64_t first_shard, uint64_t end_shard, Job* job) {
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
  job->row_lower = arena.Array<double>("rowLower", record.row_lower, rows);
  job->row_upper = arena.Array<double>("rowUpper", record.row_upper, rows);
  job->row_start = arena.Array<double>("rowStart", record.row_start, rows);
  job->widen = arena.Array<double>("widen", record.widen, job->shards ? rows : cols);
  job->level = arena.Array<double>("level", record.level, cols);
  job->out = arena.Array<double>("out", record.out, std::max(rows, cols));
  job->interleaved = arena.Array<double>("interleaved", record.interleaved, cols * kLanes);
  job->summaries = arena.Array<Summary>("summaries", record.summaries, shards);
  job->findings = arena.Array<Finding>("findings", record.findings, 1);

  const uint64_t values = job->operation == Operation::kPassesEach ? cols * kLanes : cols;
  if (point && point_length != values) return "point";
  job->point = point ? point : arena.Array<double>("point", record.point, values);
  if (!job->point && values > 0) return "point";
  return arena.fault();
}

}  // namespace feastol
