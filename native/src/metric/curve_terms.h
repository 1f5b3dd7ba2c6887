// The metrics that sweep a threshold down the scores, for the host and for a device. Each has a
// term for the step from one distinct score to the next. Weights are summed as integers, and the
// terms exactly, so neither the order of the rows nor that of the steps matters.
#pragma once

#include <variant>

#include "metric/row_terms.h"

namespace kindling {

// The rows at or above a score, and the weights of the positives and the negatives among them.
struct CurvePoint {
  double rows;
  double positives;
  double negatives;
};

// The same in whole units. They are unsigned, so that a difference of running sums may wrap.
struct CurveCounts {
  uint64_t rows;
  uint64_t positives;
  uint64_t negatives;
};

// Each class has its own unit, so that a light one loses no precision beside a heavy one.
struct CurveScale {
  double positive;
  double negative;

  // `share` is how far the row is a positive, from zero to one.
  KINDLING_HOST_DEVICE CurveCounts count(float share, float weight) const {
    const auto whole = [](double units) {
      return static_cast<uint64_t>(static_cast<int64_t>(units));
    };
    return {weight != 0 ? 1U : 0U, whole(static_cast<double>(share) * weight * positive),
            whole((1.0 - share) * weight * negative)};
  }

  KINDLING_HOST_DEVICE CurvePoint point(CurveCounts counts) const {
    const auto real = [](uint64_t units) {
      return static_cast<double>(static_cast<int64_t>(units));
    };
    return {real(counts.rows), real(counts.positives) / positive,
            real(counts.negatives) / negative};
  }
};

// Which rows are the positives of an output's curve.
enum class Positives { own_label, own_class, above_half };

KINDLING_HOST_DEVICE inline float positive_share(Positives positives, const ScoredPlanes& set,
                                                 int32_t output, int64_t row) {
  if (positives == Positives::own_label) return set.label(output, row);
  const float label = set.label(0, row);
  return (positives == Positives::own_class ? label == static_cast<float>(output) : label > 0.5F)
             ? 1.0F
             : 0.0F;
}

struct RocArea {
  static constexpr bool takes_greatest = false;

  KINDLING_HOST_DEVICE double operator()(CurvePoint from, CurvePoint to) const {
    return (to.negatives - from.negatives) * (from.positives + to.positives) / 2;
  }

  // This and the next are NaN unless both classes have weight.
  KINDLING_HOST_DEVICE static double finish(double area, CurvePoint all) {
    return math::min(area / (all.positives * all.negatives), 1.0);
  }
};

// Between two points the negatives grow in step with the positives p, so the precision is
// p / (slope * p + offset), whose integral has a closed form.
struct PrecisionRecallArea {
  static constexpr bool takes_greatest = false;

  KINDLING_HOST_DEVICE double operator()(CurvePoint from, CurvePoint to) const {
    const double gained = to.positives - from.positives;
    if (gained == 0) return 0;
    const double selected = from.positives + from.negatives;
    const double slope = 1 + (to.negatives - from.negatives) / gained;
    const double offset = selected - slope * from.positives;
    const double bend = offset == 0 ? 0 : offset / slope * math::log1p(slope * gained / selected);
    return (gained - bend) / slope;
  }

  KINDLING_HOST_DEVICE static double finish(double area, CurvePoint all) {
    return all.negatives == 0 ? math::not_a_number<double>() : math::min(area / all.positives, 1.0);
  }
};

// The approximate median significance of selecting so many rows. If that is none, it is the best
// that any threshold gives.
struct Significance {
  static constexpr bool takes_greatest = true;

  double selected_rows;
  double all_rows;

  KINDLING_HOST_DEVICE double operator()(CurvePoint from, CurvePoint to) const {
    if (selected_rows == 0) return to.rows < all_rows ? of(to.positives, to.negatives) : 0;
    if (selected_rows <= from.rows || selected_rows > to.rows) return 0;
    // Rows that tie at the threshold are all selected in the same part.
    const double part = (selected_rows - from.rows) / (to.rows - from.rows);
    return of(from.positives + part * (to.positives - from.positives),
              from.negatives + part * (to.negatives - from.negatives));
  }

  // From the Higgs boson challenge, whose regularisation adds ten to the background.
  KINDLING_HOST_DEVICE static double of(double signal, double background) {
    const double regularized = background + 10;
    const double half_square = (signal + regularized) * math::log1p(signal / regularized) - signal;
    return math::sqrt(2 * math::max(half_square, 0.0));
  }
};

using CurveTerm = std::variant<RocArea, PrecisionRecallArea, Significance>;

}  // namespace kindling
