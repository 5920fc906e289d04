#pragma once

#include "columns.h"

namespace feastol {

// All three norms of the shard, of the point times `job.scale`: the largest size, the sum of sizes as `sum + rest`,
// and the sum of squares as `magnitude + spread`. A NaN shows in the sums only.
template <class Isa>
void Norms(const Job& job, int shard, Summary* summary) {
  using V = Lanes<Isa>;
  const auto [first, end] = ColumnShard<Isa>(job, shard);
  V largest = V::Splat(0);
  TwiceSum<V> sizes(largest), squares(largest);
  for (size_t j = first; j < end; j += kLanes) {
    const V size = Abs(V::LoadFirst(job.point + j, end - j)) * V::Splat(job.scale);
    largest = Max(largest, size);
    sizes.rest = sizes.rest + TwoSum(sizes.sum, size);
    squares.rest = squares.rest + TwoSum(squares.sum, size * size);
  }
  FoldLanes(sizes);
  FoldLanes(squares);
  summary->largest = largest.Largest();
  summary->sum = sizes.sum.First();
  summary->rest = sizes.rest.First();
  summary->magnitude = squares.sum.First();
  summary->spread = squares.rest.First();
}

}  // namespace feastol
