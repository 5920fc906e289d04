// Aᵀy from the rows of A, which is also Ax from its columns: each row, times its factor, is added into one running
// sum for each column. assembly/scatter.ts derives the error bound, which grows with the sum as `drift`.
//
// Threads divide the sums, not the rows. Each walks the whole matrix, and adds only the entries in its own band of
// columns. So every sum gets its terms in the same order, and the same bits, at any thread count.

#pragma once

#include "input.h"
#include "sums.h"

namespace feastol {

// The drift added for a product that may have underflowed. Times kErrorPerDrift it is 2^-990, which is above
// kUnderflow.
constexpr double kUnderflowDrift = 0x1p-940;

// How many entries ahead a sum is fetched.
constexpr int32_t kSumsAhead = 32;
// Fewer entries than this are added one at a time, which is quicker than a part-filled vector.
constexpr int32_t kFewestTogether = 6;

// The columns from `first` on whose sums one thread adds to.
struct Band {
  uint32_t first, count;
};

// Adds a·factor to the fields of a running sum, and returns the product's size.
template <bool kIsDot3, class V>
FEASTOL_INLINE V AddProduct(V* sum, V a, V factor) {
  const V product = a * factor, product_error = ProductMinus(a, factor, product, product);
  const V sum_error = TwoSum(sum[kSum], product);
  if (kIsDot3) {
    const V lost = TwoSum(sum[kRest], product_error);
    sum[kExtra] = sum[kExtra] + (lost + TwoSum(sum[kRest], sum_error));
  } else {
    sum[kRest] = sum[kRest] + (sum_error + product_error);
    sum[kExtra] = sum[kExtra] + Abs(product);
  }
  sum[kDrift] = sum[kDrift] + Abs(sum[kIsDot3 ? kExtra : kRest]);
  return Abs(product);
}

// Adds `count` entries at once, reading eight. Returns false, with nothing done, if two neighbours have the same index,
// since their lanes would overwrite each other. That happens where repeated entries have a sum that no double holds,
// which a model keeps as neighbouring entries.
template <class Isa, bool kIsDot3, bool kIsShared>
FEASTOL_INLINE bool AddTogether(const Job& job, Band band, const int32_t* indices, const double* values, int32_t count,
                                double factor, double* spare) {
  using V = Lanes<Isa>;
  using Indices = typename Isa::Indices;
  if (Equal(Indices::Load(indices), Indices::Load(indices + 1)).Any()) {
    for (int32_t k = 1; k < count; k++) {
      if (indices[k] == indices[k - 1]) return false;
    }
  }
  double* at[kLanes];
  for (int32_t lane = 0; lane < kLanes; lane++) {
    const uint32_t column = ReadOnce<Isa>(indices + lane);
    // Whether a lane is in a shared band cannot be predicted, so its place is then chosen with no branch.
    double* const places[] = {spare, job.sums + size_t{column} * kRunningSumSize};
    const bool is_own = (lane < count) & (column - band.first < band.count);
    at[lane] = kIsShared ? places[is_own] : is_own ? places[1] : spare;
  }
  V sum[kRunningSumSize];
  V::LoadFours(at, sum);
  const V a = V::Load(values), zero = V::Splat(0);
  const V size = AddProduct<kIsDot3>(sum, a, V::Splat(factor));
  sum[kDrift] = sum[kDrift] +
                IfAtMost(V::Splat(kSafeProduct), size, zero, IfAtMost(Abs(a), zero, zero, V::Splat(kUnderflowDrift)));
  V::StoreFours(at, sum);
  return true;
}

// Without kIsShared, the band has every column.
template <class Isa, bool kIsDot3, bool kIsShared>
FEASTOL_NOINLINE int ScatterRows(const Job& job, const InputRows<Isa>& input, const double* factors, Band own) {
  const int32_t* indices = input.indices;
  const double* values = input.values;
  double* sums = job.sums;
  const Band band = {kIsShared ? own.first : 0, own.count};
  const auto is_own = [band](int32_t column) { return static_cast<uint32_t>(column) - band.first < band.count; };
  // A branch on a zero factor would often be mispredicted, so the rows with other factors are listed first, with no
  // branch.
  uint16_t rows[kShardRows];
  size_t count = 0;
  for (size_t r = 0; r < input.rows; r++) {
    rows[count] = static_cast<uint16_t>(r);
    count += factors[r] != 0;
  }
  // Validation has just brought this shard into the cache, so the next one is fetched meanwhile.
  const size_t ahead = !kIsShared && job.unchecked ? input.end - input.first : kInputAhead;
  // Lanes with no entry of the band add into a spare sum. The spares take turns, so that no step waits for the last.
  constexpr uint32_t kSpares = 8;
  alignas(32) double spares[kSpares][kRunningSumSize] = {};
  const int64_t last_far = static_cast<int64_t>(job.input.entries) - kSumsAhead - kLanes;
  for (size_t listed = 0; listed < count; listed++) {
    const size_t r = rows[listed];
    const double factor = factors[r];
    int32_t k = input.starts[r];
    const int32_t end = input.starts[r + 1];
    FEASTOL_PREFETCH(values + k, ahead * sizeof(double));
    FEASTOL_PREFETCH(indices + k, ahead * sizeof(int32_t));
    for (; Isa::kWidth > 1 && end - k >= kFewestTogether && k < last_far; k += kLanes) {
      FEASTOL_PREFETCH(values + k, ahead * sizeof(double));
      FEASTOL_PREFETCH(indices + k, ahead * sizeof(int32_t));
      int any_own = !kIsShared;
      for (int32_t lane = 0; kIsShared && lane < kLanes; lane++) any_own |= is_own(indices[k + lane]);
      if (!any_own) continue;
      for (int32_t lane = 0; lane < kLanes; lane++) {
        const int32_t later = indices[k + kSumsAhead + lane];
        const uint32_t column = static_cast<uint32_t>(later) & (0u - (!kIsShared | is_own(later)));
        FEASTOL_PREFETCH(sums, size_t{column} * kRunningSumSize * sizeof(double));
      }
      double* spare = spares[static_cast<uint32_t>(k) / kLanes % kSpares];
      const bool added =
          end - k >= kLanes
              ? AddTogether<Isa, kIsDot3, kIsShared>(job, band, indices + k, values + k, kLanes, factor, spare)
              : AddTogether<Isa, kIsDot3, kIsShared>(job, band, indices + k, values + k, end - k, factor, spare);
      if (!added) break;
    }
    for (; k < end; k++) {
      const uint32_t column = ReadOnce<Isa>(indices + k);
      if (column - band.first >= band.count) {
        if (column >= job.num_cols) return kIrregular;
        continue;
      }
      double* at = sums + size_t{column} * kRunningSumSize;
      FEASTOL_PREFETCH(at, kSumsAhead * kRunningSumSize * sizeof(double));
      Lane<Isa> sum[] = {{at[kSum]}, {at[kRest]}, {at[kExtra]}, {at[kDrift]}};
      const double a = values[k];
      if (AddProduct<kIsDot3>(sum, {a}, {factor}).value < kSafeProduct && a != 0) sum[kDrift].value += kUnderflowDrift;
      for (int field = 0; field < kRunningSumSize; field++) at[field] = sum[field].value;
    }
  }
  return 0;
}

// Adds all the shards of a call into one band of the running sums, and validates its share of them. The bands are run
// at evenly spaced steps, so that no thread takes two, and the steps between do nothing.
template <class Isa>
int Scatter(const Job& job, int step, int thread_slot) {
  const auto [first, end, bands] = job.scatter;
  const int stride = (end - first) / bands, which = (step - first) / stride;
  if ((step - first) % stride != 0 || which >= bands) return 0;
  const auto edge = [&job](int band) {
    return static_cast<uint32_t>(uint64_t{job.num_cols} * static_cast<uint64_t>(band) /
                                 static_cast<uint64_t>(job.scatter.bands));
  };
  const Band band = {edge(which), edge(which + 1) - edge(which)};
  const bool is_dot3 = job.source == RowSource::kDot3Sums;
  const auto scatter_rows = bands > 1 ? (is_dot3 ? ScatterRows<Isa, true, true> : ScatterRows<Isa, false, true>)
                                      : (is_dot3 ? ScatterRows<Isa, true, false> : ScatterRows<Isa, false, false>);
  for (int s = first; s < end; s++) {
    const RowShard& shard = job.shards[s - job.column_shards];
    InputRows<Isa> input;
    if (!input.Open(job, shard) || (job.unchecked && s % bands == which && !input.AreRegular(job, thread_slot)))
      return kIrregular;
    if (const int status = scatter_rows(job, input, job.input.factors + shard.first_row, band)) return status;
  }
  return 0;
}

}  // namespace feastol
