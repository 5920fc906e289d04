// Walking the slices of a row shard. src/backends/layout.ts describes the layout.

#pragma once

#include "sums.h"

namespace feastol {

template <class Isa, class Value, class Index>
struct Slice {
  using V = Lanes<Isa>;

  const SliceHeader *header, *first_unfolded, *end;
  const uint16_t* row_ids;
  const double* sides;
  const Value* values;
  const Index* indices;
  size_t first_row;

  // The first slice of `shard`.
  FEASTOL_INLINE Slice(const Job& job, const RowShard& shard) {
    const auto first = static_cast<int64_t>(shard.first_slice);
    header = job.slices + first;
    first_unfolded = header + static_cast<int64_t>(shard.folded);
    end = header + static_cast<int64_t>(shard.slices);
    row_ids = job.row_ids + first * kLanes;
    sides = job.sides + first * 2 * kLanes;
    values = reinterpret_cast<const Value*>(job.arena + static_cast<int64_t>(shard.values));
    indices = reinterpret_cast<const Index*>(job.arena + static_cast<int64_t>(shard.indices));
    first_row = static_cast<size_t>(static_cast<int64_t>(shard.first_row));
  }

  FEASTOL_INLINE bool Exists() const { return header != end; }
  FEASTOL_INLINE bool IsFolded() const { return header < first_unfolded; }
  FEASTOL_INLINE size_t Entries() const { return static_cast<size_t>(header->steps) * kLanes; }
  FEASTOL_INLINE bool HasRow(int lane) const { return row_ids[lane] != kNoRow; }
  FEASTOL_INLINE size_t Row(int lane) const { return first_row + row_ids[lane]; }

  FEASTOL_INLINE void Advance() {
    values += Entries();
    indices += Entries();
    row_ids += kLanes;
    sides += 2 * kLanes;
    header++;
  }

  // Each lane's entry of a vector in the model's row order.
  FEASTOL_INLINE V ByRow(const double* vector, double no_row) const {
    double picked[kLanes];
    for (int lane = 0; lane < kLanes; lane++) picked[lane] = HasRow(lane) ? vector[Row(lane)] : no_row;
    return V::Load(picked);
  }

  // kAmended says that the job may bring its own sides and start values.
  template <bool kAmended>
  FEASTOL_INLINE V Lower(const Job& job) const {
    return kAmended && job.row_lower ? ByRow(job.row_lower, -kInfinity) : V::Load(sides);
  }

  template <bool kAmended>
  FEASTOL_INLINE V Upper(const Job& job) const {
    return kAmended && job.row_upper ? ByRow(job.row_upper, kInfinity) : V::Load(sides + kLanes);
  }

  template <template <class> class Sum, bool kAmended>
  FEASTOL_INLINE Estimate<V> Activity(const Job& job) const {
    Sum<V> sum(kAmended && job.row_start ? ByRow(job.row_start, 0) : V::Splat(0));
    const double* x = job.point + header->first_column;
    for (size_t k = 0, entries = Entries(); k < entries; k += kLanes) {
      sum.Add(V::Load(values + k), V::Gather(x, indices + k));
    }
    if (IsFolded()) FoldLanes(sum);
    return sum.Finish(header->steps);
  }
};

// Calls `visit` with the first slice of the shard, typed as the shard is stored.
template <class Isa, class Visit>
FEASTOL_INLINE int WithSlices(const Job& job, int shard_number, Visit visit) {
  const RowShard& shard = job.shards[shard_number - job.column_shards];
  const auto with_value = [&](auto value) {
    using Value = decltype(value);
    return shard.index_type == static_cast<int>(IndexType::kUint16) ? visit(Slice<Isa, Value, uint16_t>(job, shard))
                                                                    : visit(Slice<Isa, Value, uint32_t>(job, shard));
  };
  if (shard.value_type == static_cast<int>(ValueType::kFloat64)) return with_value(double{});
  if (shard.value_type == static_cast<int>(ValueType::kFloat32)) return with_value(float{});
  return with_value(int8_t{});
}

}  // namespace feastol
