// The row test, fused with the product that it tests.

#pragma once

#include "judge.h"
#include "slices.h"

namespace feastol {

// How far the activity is outside its range; negative inside. It has the same form as in JudgeSide.
template <bool kHasRest, class V>
FEASTOL_INLINE V Violation(const Estimate<V>& activity, V lower, V upper) {
  if constexpr (kHasRest) {
    return Max((lower - activity.value) - activity.rest, (activity.value - upper) + activity.rest);
  } else {
    return Max(lower - activity.value, activity.value - upper);
  }
}

// A second look, in three times the precision, at a slice that the screen did not pass whole.
template <class S>
FEASTOL_NOINLINE int RefineSlice(const Job& job, const S slice, double limit, Summary* summary) {
  using V = typename S::V;
  const Estimate<V> activity = slice.template Activity<ThriceSum, true>(job);
  const V lower = slice.template Lower<true>(job), upper = slice.template Upper<true>(job);
  const V violation = Violation<true>(activity, lower, upper);
  const V at_worst = violation + activity.error;
  const double largest = IfAtMost(at_worst, V::Splat(limit), violation, V::Splat(0)).Largest();
  if (largest > summary->range.max_violation) summary->range.max_violation = largest;
  const int passed = AtMost(at_worst, V::Splat(limit));
  if (passed == kAllLanes) return 0;

  double value[kLanes], rest[kLanes], error[kLanes], magnitude[kLanes], lowers[kLanes], uppers[kLanes];
  activity.value.Store(value);
  activity.rest.Store(rest);
  activity.error.Store(error);
  activity.magnitude.Store(magnitude);
  lower.Store(lowers);
  upper.Store(uppers);
  int status = 0;
  for (int lane = 0; lane < kLanes; lane++) {
    if (passed >> lane & 1 || !slice.HasRow(lane)) continue;
    const Level level = {value[lane], rest[lane], error[lane], magnitude[lane]};
    status |= JudgeRow(job, slice.Row(lane), level, lowers[lane], uppers[lane], summary);
  }
  return status;
}

// With PlainSum it stops at the first failure; with TwiceSum it measures every row.
template <template <class> class Sum, bool kAmended, class S>
FEASTOL_NOINLINE int TestRows(const Job& job, const S& first, Summary* summary) {
  using V = typename S::V;
  constexpr bool kMeasures = Sum<V>::kHasRest;
  const double limit = ScreenLimit(job.limits->rows, job.limits->integer_rows);
  V largest = V::Splat(0);
  int status = 0;
  for (S slice = first; slice.Exists(); slice.Advance()) {
    const Estimate<V> activity = slice.template Activity<Sum, kAmended>(job);
    const V violation =
        Violation<kMeasures>(activity, slice.template Lower<kAmended>(job), slice.template Upper<kAmended>(job));
    if (AtMost(violation + activity.error, V::Splat(limit)) == kAllLanes) {
      if (kMeasures) largest = Max(largest, violation);
    } else {
      status |= RefineSlice(job, slice, limit, summary);
      if (!kMeasures && status & kFailed) break;
    }
  }
  if (kMeasures) summary->range.max_violation = Max(largest, V::Splat(summary->range.max_violation)).Largest();
  return status;
}

// Tests the rows at eight points at once: here a lane is a point, so each entry costs one load and no gather.
template <class S>
FEASTOL_NOINLINE int TestRowsAtEach(const Job& job, const S& first, int known) {
  using V = typename S::V;
  const double limit = ScreenLimit(job.limits->rows, job.limits->integer_rows);
  int status = known;
  for (S slice = first; slice.Exists(); slice.Advance()) {
    const double* points = job.interleaved + static_cast<size_t>(slice.header->first_column) * kLanes;
    const size_t entries = slice.Entries(), stride = slice.IsFolded() ? 1 : kLanes;
    const double steps = static_cast<double>(static_cast<int64_t>(entries / stride));
    double lowers[kLanes], uppers[kLanes];
    slice.Sides(0).Store(lowers);
    slice.Sides(kLanes).Store(uppers);
    for (int lane = 0; lane < kLanes && slice.HasRow(lane); lane++) {
      PlainSum<V> sum(V::Splat(0));
      for (size_t k = lane; k < entries; k += stride) {
        sum.Add(V::Splat(slice.values[k]), V::Load(points + static_cast<size_t>(slice.indices[k]) * kLanes));
      }
      const Estimate<V> activity = sum.Finish(steps);
      const double lower = lowers[lane], upper = uppers[lane];
      const V violation = Violation<false>(activity, V::Splat(lower), V::Splat(upper));
      const int settled = AtMost(violation + activity.error, V::Splat(limit)) | (status & kAllLanes);
      if (settled == kAllLanes) continue;

      double value[kLanes], error[kLanes], magnitude[kLanes];
      activity.value.Store(value);
      activity.error.Store(error);
      activity.magnitude.Store(magnitude);
      for (int point = 0; point < kLanes; point++) {
        if ((settled | status >> kLanes) >> point & 1) continue;
        const Level level = {value[point], 0, error[point], magnitude[point]};
        status |= JudgeRow(job, slice.Row(lane), level, lower, upper, nullptr) << point;
      }
    }
  }
  return status;
}

}  // namespace feastol
