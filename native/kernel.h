// Sends a shard to the loop for its operation. Each file in isa/ instantiates this once.

#pragma once

#include "columns.h"
#include "dual-terms.h"
#include "eight-points.h"
#include "gather.h"
#include "norms.h"
#include "pack-columns.h"
#include "pack-rows.h"
#include "row-vectors.h"
#include "rows.h"
#include "scatter.h"
#include "summed-rows.h"

namespace feastol {

template <class Isa>
int RunColumnShard(const Job& job, int shard, int known, ShardSummary* summary) {
  switch (job.operation) {
    case Operation::kPasses:
      return TestColumns<Isa, false>(job, shard, job.point, summary);
    case Operation::kMeasure:
      return TestColumns<Isa, true>(job, shard, job.point, summary);
    case Operation::kPassesEight:
      return TestColumnsAtEightPoints<Isa>(job, shard, known);
    case Operation::kNorm:
      Norms<Isa>(job, shard, summary);
      return 0;
    case Operation::kDualTerms:
      DualTerms<Isa>(job, shard, summary);
      return 0;
    default:
      WriteColumns<Isa>(job, shard);
      return 0;
  }
}

template <class Isa>
int RunRowShard(const Job& job, const RowShard& shard, int known, ShardSummary* summary) {
  const bool has_row_changes = job.row_lower || job.row_upper || job.row_start;
  return WithSlices<Isa>(job, shard, [&](const auto& slice) {
    switch (job.operation) {
      case Operation::kPasses:
        return has_row_changes ? TestRows<PlainSum, true>(job, slice, summary)
                               : TestRows<PlainSum, false>(job, slice, summary);
      case Operation::kMeasure:
        return has_row_changes ? TestRows<Dot2, true>(job, slice, summary) : TestRows<Dot2, false>(job, slice, summary);
      case Operation::kPassesEight:
        return TestRowsAtEightPoints(job, slice, known);
      case Operation::kFaithfulActivity:
        return WriteRows<Dot3>(job, slice);
      default:
        return WriteRows<Dot2>(job, slice);
    }
  });
}

// Runs a shard of the input. The shard is packed into scratch, and then either copied into the prepared matrix or, for
// a one-shot check, run as if it were prepared.
template <class Isa>
FEASTOL_NOINLINE int RunInputShard(const Job& job, int shard, int known, int thread_slot, ShardSummary* summary) {
  const bool prepares = job.operation == Operation::kPack;
  if (shard < job.column_shards) {
    const Job packed = prepares ? job : WithScratchColumns<Isa>(job, shard, thread_slot);
    if (!PackColumns<Isa>(packed, shard)) return kIrregular;
    return prepares ? 0 : RunColumnShard<Isa>(packed, shard, known, summary);
  }
  RowShard& rows = job.shards[shard - job.column_shards];
  if (job.operation == Operation::kScatter) return Scatter<Isa>(job, shard, thread_slot);
  if (job.operation == Operation::kGather) return Gather<Isa>(job, &rows, thread_slot);
  if (job.source != RowSource::kInput) return RunSummedRows<Isa>(job, rows, summary);
  RowShard packed = rows;
  if (!PackRows<Isa>(job, thread_slot, &packed)) return kIrregular;
  return prepares ? PrepareRows<Isa>(job, packed, &rows) : RunRowShard<Isa>(job, packed, known, summary);
}

template <class Isa>
int RunShard(const Job& job, int step, int known, int thread_slot) {
  const int shard = job.order ? job.order[step] : step;
  ShardSummary summary = {};
  const int status = job.source != RowSource::kPrepared ? RunInputShard<Isa>(job, shard, known, thread_slot, &summary)
                     : shard < job.column_shards
                         ? RunColumnShard<Isa>(job, shard, known, &summary)
                         : RunRowShard<Isa>(job, job.shards[shard - job.column_shards], known, &summary);
  const bool only_answers = job.operation == Operation::kPasses || job.operation == Operation::kPassesEight;
  if (job.summaries && !only_answers) job.summaries[shard] = summary;
  return status;
}

}  // namespace feastol
