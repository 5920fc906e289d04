// Aᵀy from the rows of A, which is also Ax from its columns: each row, times its factor, is added into one running
// sum for each column.
//
// There may be several copies of the running sums, so that threads can share the work. Shard s goes into copy s modulo
// their number, and summed-rows.h adds the copies up in order. That number depends only on the matrix, so the sums have
// the same bits at any thread count.

#pragma once

#include "input.h"
#include "running-sums.h"

namespace feastol {

// How many entries ahead a sum is fetched.
constexpr int32_t kSumsAhead = 32;
// Fewer entries than this are added one at a time, which is quicker than a part-filled vector.
constexpr int32_t kFewestTogether = 6;

// Adds `count` entries at once, reading eight. Returns false, with nothing done, if two neighbours have the same index,
// since their lanes would overwrite each other. That happens where repeated entries have a sum that no double holds,
// which a model keeps as neighbouring entries.
template <class Isa, bool kIsDot3>
FEASTOL_INLINE bool AddTogether(const Job& job, double* sums, const int32_t* indices, const double* values,
                                int32_t count, double factor) {
  using Indices = typename Isa::Indices;
  if (Equal(Indices::Load(indices), Indices::Load(indices + 1)).Any()) {
    for (int32_t k = 1; k < count; k++) {
      if (indices[k] == indices[k - 1]) return false;
    }
  }
  double spare[kRunningSumSize] = {};
  double* at[kLanes];
  for (int32_t lane = 0; lane < kLanes; lane++) {
    const uint32_t column = ReadOnce<Isa>(indices + lane);
    at[lane] = ((lane < count) & (column < job.num_cols)) ? SumOf<Isa>(sums, column) : spare;
  }
  AddEight<kIsDot3>(at, Lanes<Isa>::Load(values), Lanes<Isa>::Splat(factor));
  return true;
}

// Lists the rows of a shard whose factor is not zero, and returns how many there are. A branch on each factor would
// often be mispredicted.
template <class Isa>
FEASTOL_INLINE size_t ListRows(const InputRows<Isa>& input, const double* factors, uint16_t* rows) {
  size_t count = 0;
  for (size_t r = 0; r < input.rows; r++) {
    rows[count] = static_cast<uint16_t>(r);
    count += factors[r] != 0;
  }
  return count;
}

// Adds all the entries of a shard into `sums`, and prefetches the entries that lie `ahead` of them.
template <class Isa, bool kIsDot3>
FEASTOL_NOINLINE int ScatterRows(const Job& job, const InputRows<Isa>& input, const double* factors, double* sums,
                                 size_t ahead) {
  const int32_t* indices = input.indices;
  const double* values = input.values;
  const size_t num_cols = job.num_cols;
  uint16_t rows[kShardRows];
  const int64_t last_far = static_cast<int64_t>(job.input.entries) - kSumsAhead - kLanes;
  for (size_t listed = 0, count = ListRows(input, factors, rows); listed < count; listed++) {
    const size_t r = rows[listed];
    const double factor = factors[r];
    int32_t k = input.starts[r];
    const int32_t end = input.starts[r + 1];
    FEASTOL_PREFETCH(values + k, ahead * sizeof(double));
    FEASTOL_PREFETCH(indices + k, ahead * sizeof(int32_t));
    for (; Isa::kWidth > 1 && end - k >= kFewestTogether && k < last_far; k += kLanes) {
      FEASTOL_PREFETCH(values + k, ahead * sizeof(double));
      FEASTOL_PREFETCH(indices + k, ahead * sizeof(int32_t));
      for (int32_t lane = 0; lane < kLanes; lane++) {
        const auto column = static_cast<uint32_t>(indices[k + kSumsAhead + lane]);
        FEASTOL_PREFETCH(sums, size_t{column} * kRunningSumSize * sizeof(double));
      }
      const bool added = end - k >= kLanes
                             ? AddTogether<Isa, kIsDot3>(job, sums, indices + k, values + k, kLanes, factor)
                             : AddTogether<Isa, kIsDot3>(job, sums, indices + k, values + k, end - k, factor);
      if (!added) break;
    }
    for (; k < end; k++) {
      const uint32_t column = ReadOnce<Isa>(indices + k);
      if (column >= num_cols) return kIrregular;
      double* at = SumOf<Isa>(sums, column);
      FEASTOL_PREFETCH(at, kSumsAhead * kRunningSumSize * sizeof(double));
      AddOne<Isa, kIsDot3>(at, values[k], factor);
    }
  }
  return 0;
}

// Adds shard `first`, and the later shards of the call that go into the same copy of the sums.
template <class Isa>
int Scatter(const Job& job, int first, int thread_slot) {
  const size_t copies = job.sum_copies;
  double* sums = job.sums + static_cast<size_t>(first) % copies * job.sums_apart;
  const auto add = job.source == RowSource::kDot3Sums ? ScatterRows<Isa, true> : ScatterRows<Isa, false>;
  for (auto s = static_cast<size_t>(first); s < static_cast<size_t>(job.end_shard); s += copies) {
    const RowShard& shard = job.shards[s];
    InputRows<Isa> input;
    if (!input.Open(job, shard) || (job.unchecked && !input.AreRegular(job, thread_slot))) return kIrregular;
    // Validation has just brought this shard into the cache, so this copy's next one is fetched meanwhile.
    const size_t ahead = job.unchecked ? copies * (input.end - input.first) : kInputAhead;
    if (const int status = add(job, input, job.input.factors + shard.first_row, sums, ahead)) return status;
  }
  return 0;
}

}  // namespace feastol
