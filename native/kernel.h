// Sends a shard to the loop for its operation. Each file in isa/ instantiates this once.

#pragma once

#include "batch.h"
#include "columns.h"
#include "norms.h"
#include "pairing.h"
#include "products.h"
#include "rows.h"

namespace feastol {

template <class Isa>
int RunColumnShard(const Job& job, int shard, int known, Summary* summary) {
  switch (job.operation) {
    case Operation::kPasses:
      return TestColumns<Isa, false>(job, shard, job.point, summary);
    case Operation::kMeasure:
      return TestColumns<Isa, true>(job, shard, job.point, summary);
    case Operation::kPassesEach:
      return TestColumnsAtEach<Isa>(job, shard, known);
    case Operation::kNorm:
      Norms<Isa>(job, shard, summary);
      return 0;
    case Operation::kPairing:
      Pairing<Isa>(job, shard, summary);
      return 0;
    default:
      WriteColumns<Isa>(job, shard);
      return 0;
  }
}

template <class Isa>
int RunRowShard(const Job& job, int shard, int known, Summary* summary) {
  const bool amended = job.row_lower || job.row_upper || job.row_start;
  return WithSlices<Isa>(job, shard, [&](const auto& slice) {
    switch (job.operation) {
      case Operation::kPasses:
        return amended ? TestRows<PlainSum, true>(job, slice, summary) : TestRows<PlainSum, false>(job, slice, summary);
      case Operation::kMeasure:
        return amended ? TestRows<TwiceSum, true>(job, slice, summary) : TestRows<TwiceSum, false>(job, slice, summary);
      case Operation::kPassesEach:
        return TestRowsAtEach(job, slice, known);
      case Operation::kFaithfulActivity:
        return WriteRows<ThriceSum>(job, slice);
      default:
        return WriteRows<TwiceSum>(job, slice);
    }
  });
}

template <class Isa>
int RunShard(const Job& job, int step, int known) {
  const int shard = job.order ? job.order[step] : step;
  Summary summary = {};
  const int status = shard < job.column_shards ? RunColumnShard<Isa>(job, shard, known, &summary)
                                               : RunRowShard<Isa>(job, shard, known, &summary);
  if (job.operation != Operation::kPasses && job.operation != Operation::kPassesEach) job.summaries[shard] = summary;
  return status;
}

}  // namespace feastol
