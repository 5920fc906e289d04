#include "judge.h"

#include <algorithm>
#include <cmath>

#include "sums.h"

namespace feastol {
namespace {

// Covers, many times over, the few roundings in a violation and in an allowance.
constexpr double kMargin = 0x1p-48;
// Covers the rounding of a magnitude, which has up to 2^31 terms.
constexpr double kMagnitudeMargin = 0x1p-20;

struct Outcome {
  int status;
  double referent, violation, allowed;
  // The largest violation of either side; the fields above tell of the side furthest over its allowance.
  double largest;

  double Excess() const { return violation - allowed; }
};

// `direction` is 1 for an upper bound and −1 for a lower one.
Outcome JudgeSide(const Level& level, double bound, double direction, const Tolerance& tolerance, double widen) {
  const double violation = direction * ((level.value - bound) + level.rest);
  if (violation + level.error <= 0) return {0, bound, 0, kInfinity, 0};

  const double value = level.value + level.rest;
  const auto form = static_cast<Form>(static_cast<int>(tolerance.form));
  double scale = std::abs(bound);
  double scale_error = form == Form::kReferent ? 0 : level.error;
  if (form == Form::kSymmetric) scale += std::abs(value);
  if (form == Form::kLargest) scale = std::max(scale, std::abs(value));
  if (form == Form::kValue) scale = std::abs(value);
  if (form == Form::kTerms) {
    scale = std::max(scale, level.magnitude / 2 + value / 2);
    scale_error += kMagnitudeMargin * level.magnitude + kUnderflow;
  }
  const double part = tolerance.relative * scale;
  const double allowed =
      widen + (form <= Form::kSymmetric ? tolerance.absolute + part : std::max(part, tolerance.absolute));

  // Anything infinite or NaN above makes both comparisons false.
  const double doubt =
      level.error + tolerance.relative * scale_error + kMargin * (std::abs(violation) + allowed) + kUnderflow;
  const int status = violation + doubt < allowed ? 0 : violation - doubt > allowed ? kFailed : kUndecided;
  return {status, bound, violation, allowed, std::max(violation, 0.0)};
}

Outcome JudgeRange(const Level& level, double lower, double upper, const Tolerance& tolerance, double widen) {
  const Outcome below = JudgeSide(level, lower, -1, tolerance, widen);
  const Outcome above = JudgeSide(level, upper, 1, tolerance, widen);
  Outcome outcome = above.Excess() > below.Excess() ? above : below;
  outcome.status = (below.status | above.status) & kUndecided ? kUndecided : below.status | above.status;
  outcome.largest = std::max(below.largest, above.largest);
  return outcome;
}

// Zero, or within the range.
Outcome JudgeSemi(const Level& level, double lower, double upper, const Tolerance& tolerance, double widen) {
  const Outcome range = JudgeRange(level, lower, upper, tolerance, widen);
  const Outcome zero = JudgeRange(level, 0, 0, tolerance, widen);
  Outcome outcome = zero.Excess() < range.Excess() ? zero : range;
  outcome.status = (range.status | zero.status) & kUndecided ? kUndecided : range.status & zero.status;
  outcome.largest = std::min(range.largest, zero.largest);
  return outcome;
}

int Record(const Job& job, bool is_integrality, size_t index, double value, const Outcome& outcome, Summary* summary) {
  if (job.operation != Operation::kMeasure) return outcome.status;
  TestSummary& test = is_integrality ? summary->integrality : summary->range;
  if (outcome.status == kUndecided) {
    test.undecided++;
  } else {
    test.max_violation = std::max(test.max_violation, outcome.largest);
  }
  if (outcome.status == kFailed) {
    test.failed++;
    test.max_excess = std::max(test.max_excess, outcome.Excess());
  }
  if (outcome.status != 0 && job.findings) {
    const double violation = outcome.status == kFailed ? outcome.violation : kNaN;
    job.findings[static_cast<size_t>(summary->findings++)] = {
        is_integrality ? 1.0 : 0.0, static_cast<double>(index), value, outcome.referent, violation, outcome.allowed};
  }
  return outcome.status;
}

constexpr Outcome kUnknown = {kUndecided, 0, 0, 0, 0};

}  // namespace

double ScreenLimit(const Tolerance& a, const Tolerance& b) {
  const double absolute = std::min(a.absolute, b.absolute);
  return absolute < kSafeProduct ? 0 : absolute * (1 - kMargin);
}

int JudgeRow(const Job& job, size_t row, const Level& activity, double lower, double upper, Summary* summary) {
  const Tolerance& tolerance =
      job.row_kinds && job.row_kinds[row] & kInteger ? job.limits->integer_rows : job.limits->rows;
  const double widen = job.widen ? job.widen[row] : 0;
  const Outcome outcome =
      std::isfinite(activity.error) ? JudgeRange(activity, lower, upper, tolerance, widen) : kUnknown;
  return Record(job, false, row, activity.value + activity.rest, outcome, summary);
}

int JudgeColumn(const Job& job, size_t column, double value, Summary* summary) {
  const int kind = job.col_kinds[column];
  const bool finite = std::isfinite(value);
  if (!finite && job.operation != Operation::kMeasure) return kFailed;

  const Tolerance& tolerance = kind & kInteger ? job.limits->integer_bounds : job.limits->bounds;
  // A job with rows widens those, and not its columns.
  const double widen = job.widen && !job.shards ? job.widen[column] : 0;
  const auto judge = kind & kSemi ? JudgeSemi : JudgeRange;
  const Outcome bounds =
      finite ? judge({value, 0, 0, 0}, job.col_lower[column], job.col_upper[column], tolerance, widen) : kUnknown;
  const int status = Record(job, false, column, value, bounds, summary);
  if (!(kind & kInteger)) return status;

  // The relative part scales the value, so the value plays the referent here.
  const double nearest = std::nearbyint(value);
  Outcome fraction = finite ? JudgeRange({nearest, 0, 0, 0}, value, value, job.limits->integrality, widen) : kUnknown;
  fraction.referent = nearest;
  return status | Record(job, true, column, value, fraction, summary);
}

}  // namespace feastol
