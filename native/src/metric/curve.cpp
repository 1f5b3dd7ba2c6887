#include "metric/curve.h"

#include "math/exp_log.h"
#include "objective/sorted_runs.h"

namespace kindling {
namespace {

// From the Higgs boson challenge, whose regularisation adds ten to the background.
double median_significance(double signal, double background) {
  const double regularized = background + 10;
  const double half_square = (signal + regularized) * math::log1p(signal / regularized) - signal;
  return math::sqrt(2 * math::max(half_square, 0.0));
}

}  // namespace

Curve::Curve(std::vector<ScoredRow> rows) : points_{{0, 0, 0}} {
  for_each_sorted_run(rows, [&](Span<const ScoredRow> tied) {
    Point point = points_.back();
    point.rows += tied.size();
    for (const ScoredRow& row : tied) {
      point.positives += static_cast<double>(row.label) * row.weight;
      point.negatives += (1.0 - row.label) * row.weight;
    }
    points_.push_back(point);
  });
}

double Curve::roc_area() const {
  double area = 0;
  for (size_t index = 1; index < points_.size(); ++index) {
    const Point& from = points_[index - 1];
    const Point& to = points_[index];
    area += (to.negatives - from.negatives) * (from.positives + to.positives) / 2;
  }
  return math::min(area / (positives() * points_.back().negatives), 1.0);
}

// Between two points the negatives grow in step with the positives p, so the precision is
// p / (slope * p + offset), whose integral has a closed form.
double Curve::precision_recall_area() const {
  if (points_.back().negatives == 0) return math::not_a_number<double>();
  double area = 0;
  for (size_t index = 1; index < points_.size(); ++index) {
    const Point& from = points_[index - 1];
    const Point& to = points_[index];
    const double gained = to.positives - from.positives;
    if (gained == 0) continue;
    const double selected = from.positives + from.negatives;
    const double slope = 1 + (to.negatives - from.negatives) / gained;
    const double offset = selected - slope * from.positives;
    const double bend = offset == 0 ? 0 : offset / slope * math::log1p(slope * gained / selected);
    area += (gained - bend) / slope;
  }
  return math::min(area / positives(), 1.0);
}

double Curve::significance(float fraction) const {
  const int64_t rows = points_.back().rows;
  if (rows == 0) return math::not_a_number<double>();
  const auto selected = static_cast<int64_t>(fraction * static_cast<float>(rows));
  if (selected == 0 || selected >= rows || fraction == 1) {
    double best = 0;
    for (size_t index = 1; index + 1 < points_.size(); ++index) {
      const Point& point = points_[index];
      best = math::max(best, median_significance(point.positives, point.negatives));
    }
    return best;
  }
  // Rows that tie at the threshold are all selected in the same part.
  const auto to = std::partition_point(points_.begin(), points_.end(),
                                       [&](const Point& point) { return point.rows < selected; });
  const auto from = to - 1;
  const double part =
      static_cast<double>(selected - from->rows) / static_cast<double>(to->rows - from->rows);
  return median_significance(from->positives + part * (to->positives - from->positives),
                             from->negatives + part * (to->negatives - from->negatives));
}

}  // namespace kindling
