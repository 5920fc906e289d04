// Aᵀy from the rows of A, which is also Ax from its columns: each row, times its factor, is added into one running
// sum for each column.

#pragma once

#include "scatter-band.h"

namespace feastol {

// Fewer entries than this are added one at a time, which is quicker than a part-filled vector.
constexpr int32_t kFewestTogether = 6;

// Adds `count` entries at once, reading eight. Returns false, with nothing done, if two neighbours have the same index,
// since their lanes would overwrite each other. That happens where repeated entries have a sum that no double holds,
// which a model keeps as neighbouring entries.
template <class Isa, bool kIsDot3>
FEASTOL_INLINE bool AddTogether(const Job& job, const int32_t* indices, const double* values, int32_t count,
                                double factor) {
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
    at[lane] = ((lane < count) & (column < job.num_cols)) ? SumOf<Isa>(job.sums, column) : spare;
  }
  AddEight<kIsDot3>(at, Lanes<Isa>::Load(values), Lanes<Isa>::Splat(factor));
  return true;
}

// Adds all the entries of a shard.
template <class Isa, bool kIsDot3>
FEASTOL_NOINLINE int ScatterRows(const Job& job, const InputRows<Isa>& input, const double* factors) {
  const int32_t* indices = input.indices;
  const double* values = input.values;
  double* sums = job.sums;
  const size_t num_cols = job.num_cols;
  uint16_t rows[kShardRows];
  // Validation has just brought this shard into the cache, so the next one is fetched meanwhile.
  const size_t ahead = job.unchecked ? input.end - input.first : kInputAhead;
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
      const bool added = end - k >= kLanes ? AddTogether<Isa, kIsDot3>(job, indices + k, values + k, kLanes, factor)
                                           : AddTogether<Isa, kIsDot3>(job, indices + k, values + k, end - k, factor);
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

// Adds all the shards of a call into one band of the running sums, and validates that band's share of the shards.
template <class Isa, bool kIsDot3>
int ScatterBand(const Job& job, int which, int thread_slot) {
  const auto [first, end, bands] = job.scatter;
  const auto edge = [&job](int band) {
    return static_cast<uint32_t>(uint64_t{job.num_cols} * static_cast<uint64_t>(band) /
                                 static_cast<uint64_t>(job.scatter.bands));
  };
  Band<Isa, kIsDot3> band(job, edge(which), edge(which + 1));
  for (int s = first; s < end; s++) {
    const RowShard& shard = job.shards[s - job.column_shards];
    InputRows<Isa> input;
    if (!input.Open(job, shard) || (job.unchecked && s % bands == which && !input.AreRegular(job, thread_slot)))
      return kIrregular;
    const double* factors = job.input.factors + shard.first_row;
    if (bands > 1) {
      band.ScatterRows(input, factors);
    } else if (const int status = ScatterRows<Isa, kIsDot3>(job, input, factors)) {
      return status;
    }
  }
  return 0;
}

// The bands are run at evenly spaced steps, so that no thread takes two, and the steps between do nothing.
template <class Isa>
int Scatter(const Job& job, int step, int thread_slot) {
  const auto [first, end, bands] = job.scatter;
  const int stride = (end - first) / bands, which = (step - first) / stride;
  if ((step - first) % stride != 0 || which >= bands) return 0;
  return job.source == RowSource::kDot3Sums ? ScatterBand<Isa, true>(job, which, thread_slot)
                                            : ScatterBand<Isa, false>(job, which, thread_slot);
}

}  // namespace feastol
