// The row test and the row vectors for a matrix given by columns, from the running sums that the scatter kernel leaves.
// A row cannot be summed again here, so one that needs more precision is left undecided. TypeScript then gathers its
// entries and sends it through the ordinary row kernels.

#pragma once

#include "input.h"
#include "row-vectors.h"
#include "rows.h"
#include "running-sums.h"

namespace feastol {

// A running sum's error is at most 3u(1 + u) times its drift, and an Estimate reports at least twice its error: 8u.
constexpr double kErrorPerDrift = 2 * kFourUnits;

// Eight neighbouring rows, with the members of a Slice.
template <class Isa>
struct SummedSlice {
  using V = Lanes<Isa>;

  size_t row, end;

  FEASTOL_INLINE bool Exists() const { return row < end; }
  FEASTOL_INLINE bool HasRow(int lane) const { return Row(lane) < end; }
  FEASTOL_INLINE size_t Row(int lane) const { return row + lane; }
  FEASTOL_INLINE void Advance() { row += kLanes; }

  FEASTOL_INLINE V ByRow(const double* vector) const {
    FEASTOL_PREFETCH(vector + row, kInputAhead * sizeof(double));
    return V::LoadFirst(vector + row, end - row);
  }

  FEASTOL_INLINE void StoreByRow(V lanes, double* vector) const {
    if (end - row >= kLanes) return lanes.Store(vector + row);
    double results[kLanes];
    lanes.Store(results);
    std::memcpy(vector + row, results, (end - row) * sizeof(double));
  }

  FEASTOL_INLINE V OfRows(V lanes) const {
    if (end - row >= kLanes) return lanes;
    double kept[kLanes];
    lanes.Store(kept);
    return V::LoadFirst(kept, end - row);
  }

  FEASTOL_INLINE V Side(const Job& job, const double* input, double none) const {
    return job.is_dual ? SideForBound(ByRow(input), ByRow(job.input.referents), none) : ByRow(input);
  }

  template <bool>
  FEASTOL_INLINE V Lower(const Job& job) const {
    return job.row_lower ? ByRow(job.row_lower) : Side(job, job.input.row_lower, -kInfinity);
  }

  template <bool>
  FEASTOL_INLINE V Upper(const Job& job) const {
    return job.row_upper ? ByRow(job.row_upper) : Side(job, job.input.row_upper, kInfinity);
  }

  FEASTOL_INLINE void LoadSums(const double* copy, V* fields) const {
    const double* at[kLanes];
    for (size_t lane = 0; lane < kLanes; lane++) at[lane] = copy + (row + lane) * kRunningSumSize;
    for (size_t lane = 0; lane < kLanes; lane += 2) FEASTOL_PREFETCH(at[lane], kInputAhead * sizeof(double));
    V::LoadFours(at, fields);
  }

  // Finishes eight running sums. The precision is the one that they were added in, whatever sum the caller names.
  // Triple-double sums have no magnitude.
  template <template <class> class, bool>
  FEASTOL_INLINE Estimate<V> Activity(const Job& job) const {
    const bool is_dot3 = job.source == RowSource::kDot3Sums;
    V fields[kRunningSumSize];
    LoadSums(job.sums, fields);
    for (size_t copy = 1; copy < job.sum_copies; copy++) {
      V others[kRunningSumSize];
      LoadSums(job.sums + copy * job.sums_apart, others);
      is_dot3 ? AddRunningSum<true>(fields, others) : AddRunningSum<false>(fields, others);
    }
    V sum = fields[kSum], rest = fields[kRest], error = V::Splat(kErrorPerDrift) * fields[kDrift];
    const V extra = fields[kExtra], zero = V::Splat(0);
    V tail = is_dot3 ? extra : zero, magnitude = is_dot3 ? zero : extra;
    if (job.row_start) {
      const V start = ByRow(job.row_start) * V::Splat(job.scale);
      error = error + V::Splat(kDroppedPartWeight) * Abs(TwoSum(tail, TwoSum(rest, TwoSum(sum, start))));
      magnitude = magnitude + Abs(start);
    } else if (!is_dot3) {
      rest = TwoSum(sum, rest);
      return {sum, rest, error + ((rest - rest) + (magnitude - magnitude)), magnitude};
    }
    return FromThreeParts(sum, rest, tail, error, magnitude);
  }
};

// Measures the rows from their running sums. The summary's screened violation is the largest among the rows that the
// screen passes. It is kept apart, with its row and error, so that TypeScript can have that one row summed again.
template <class Isa>
FEASTOL_NOINLINE int TestSummedRows(const Job& job, SummedSlice<Isa> slice, ShardSummary* summary) {
  using V = Lanes<Isa>;
  const V limit = V::Splat(ScreenLimit(job.limits->rows, job.limits->integer_rows));
  V largest = V::Splat(0), output_error = largest;
  int status = 0;
  for (; slice.Exists(); slice.Advance()) {
    Estimate<V> activity = slice.template Activity<Dot2, true>(job);
    const V lower = slice.template Lower<true>(job), upper = slice.template Upper<true>(job);
    if ((AtMost(lower, lower) & AtMost(upper, upper)) != kAllLanes) return kIrregular;
    if (job.out) {
      WriteOutput(job, slice, activity);
      output_error = output_error + activity.error;
    }
    const V violation = Violation<true>(activity, lower, upper);
    const int passed = PassesScreen(violation, activity.error, limit);
    if (passed != kAllLanes) {
      // An infinite error leaves a row undecided, so one whose figure is too rough to report is gathered and summed
      // again.
      Estimate<V> reportable = activity;
      reportable.error =
          IfAtMost(activity.error, V::Splat(kReportableError) * Abs(violation), activity.error, V::Splat(kInfinity));
      status |= JudgeLanes<false>(job, slice, reportable, lower, upper, passed, summary);
    }
    if ((passed & ~AtMost(violation, largest)) == 0) continue;

    double violations[kLanes], errors[kLanes];
    violation.Store(violations);
    activity.error.Store(errors);
    for (int lane = 0; lane < kLanes && slice.HasRow(lane); lane++) {
      if (!(passed >> lane & 1 && violations[lane] > summary->screened_violation)) continue;
      summary->screened_violation = violations[lane];
      summary->screened_row = static_cast<double>(slice.Row(lane));
      summary->screened_error = errors[lane];
    }
    largest = V::Splat(summary->screened_violation);
  }
  summary->output_error = SumOfLanes(output_error);
  return status;
}

template <class Isa>
int RunSummedRows(const Job& job, const RowShard& shard, ShardSummary* summary) {
  if (shard.first_row % kLanes != 0 || shard.first_row + shard.rows > job.num_rows) return kIrregular;
  const SummedSlice<Isa> first = {static_cast<size_t>(shard.first_row),
                                  static_cast<size_t>(shard.first_row + shard.rows)};
  return job.operation <= Operation::kMeasure ? TestSummedRows(job, first, summary) : WriteRows<Dot2>(job, first);
}

}  // namespace feastol
