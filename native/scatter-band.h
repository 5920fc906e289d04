// One thread's share of scatter.h. Threads divide the sums, not the rows: each walks the whole matrix, and adds only
// the entries in its own band of columns. So every sum gets its terms in the same order, and the same bits, at any
// thread count.

#pragma once

#include "running-sums.h"

namespace feastol {

// The band's entries are listed in batches before they are added, so that no lane is spent on another band.
template <class Isa, bool kIsDot3>
class Band {
 public:
  // The band has the columns from `first` up to `end`.
  FEASTOL_INLINE Band(const Job& job, uint32_t first, uint32_t end) : job_(job), first_(first), span_(end - first) {}

  FEASTOL_NOINLINE void ScatterRows(const InputRows<Isa>& input, const double* factors) {
    using Indices = typename Isa::Indices;
    const int32_t* indices = input.indices;
    const size_t entries = job_.input.entries;
    uint16_t rows[kShardRows];
    size_t count = 0;
    for (size_t listed = 0, num_listed = ListRows(input, factors, rows); listed < num_listed; listed++) {
      const size_t r = rows[listed], end = static_cast<size_t>(input.starts[r + 1]);
      const Lanes<Isa> factor = Lanes<Isa>::Splat(factors[r]);
      for (auto k = static_cast<size_t>(input.starts[r]); k < end; k += kLanes) {
        FEASTOL_PREFETCH(input.values + k, kInputAhead * sizeof(double));
        FEASTOL_PREFETCH(indices + k, kInputAhead * sizeof(int32_t));
        // The indices are tested in this copy, which no other thread can change.
        int32_t* const own = columns_ + count;
        if (FEASTOL_RARELY(k + kLanes > entries)) {
          std::memcpy(own, indices + k, (end - k) * sizeof *own);
        } else {
          Indices::Load(indices + k).Store(reinterpret_cast<uint32_t*>(own));
        }
        factor.Store(factors_ + count);
        count += Indices::KeepInRange(own, end - k, first_, span_, static_cast<int32_t>(k), places_ + count);
        if (count < kBatch) continue;
        AddListed(count);
        count = 0;
      }
    }
    AddListed(count);
  }

 private:
  static constexpr size_t kBatch = 512;

  FEASTOL_INLINE double* SumAt(size_t k) const { return SumOf<Isa>(job_.sums, static_cast<uint32_t>(columns_[k])); }

  // Whether the eight entries from `k` on surely have different columns.
  FEASTOL_INLINE bool AreApart(size_t k) const {
    using Indices = typename Isa::Indices;
    Indices same = Indices::Zero();
    for (size_t distance = 1; distance < kLanes; distance++)
      same = same | Equal(Indices::Load(columns_ + k), Indices::Load(columns_ + k + distance));
    return !same.Any();
  }

  FEASTOL_NOINLINE void AddListed(size_t count) const {
    using V = Lanes<Isa>;
    const double* values = job_.input.values;
    for (size_t k = 0; k < count; k += kLanes) {
      for (size_t lane = 0; lane < kLanes; lane++)
        FEASTOL_PREFETCH(job_.sums, size_t{static_cast<uint32_t>(columns_[k + kSumsAhead + lane])} * kRunningSumSize *
                                        sizeof(double));
      if (Isa::kWidth > 1 && k + kLanes <= count && AreApart(k)) {
        double* at[kLanes];
        for (size_t lane = 0; lane < kLanes; lane++) at[lane] = SumAt(k + lane);
        AddEight<kIsDot3>(at, V::Gather(values, places_ + k), V::Load(factors_ + k));
      } else {
        for (size_t one = k; one < k + kLanes && one < count; one++)
          AddOne<Isa, kIsDot3>(SumAt(one), values[places_[one]], factors_[one]);
      }
    }
  }

  const Job& job_;
  const uint32_t first_, span_;
  // Each listed entry's column, its place among the values, and its factor. Prefetches read past the last column.
  int32_t columns_[kBatch + 2 * kLanes + kSumsAhead] = {}, places_[kBatch + kLanes] = {};
  double factors_[kBatch + kLanes] = {};
};

}  // namespace feastol
