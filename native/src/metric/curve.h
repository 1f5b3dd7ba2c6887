#pragma once

#include <vector>

#include "math/scalar.h"

namespace kindling {

// One row of a binary problem. A label between zero and one is partly positive.
struct ScoredRow {
  ScoredRow() = default;
  ScoredRow(float score, float row_label, float row_weight)
      : key(~math::to_sort_key(score)), label(row_label), weight(row_weight) {}

  uint64_t tie_break() const {
    return uint64_t{bit_cast<uint32_t>(label)} << 32 | bit_cast<uint32_t>(weight);
  }

  uint32_t key;  // the highest score first
  float label;
  float weight;
};

// The weights of the positives and the negatives at or above each distinct score, from the highest
// down, after a first point at zero. The order of the rows does not matter.
class Curve {
 public:
  explicit Curve(std::vector<ScoredRow> rows);

  double positives() const { return points_.back().positives; }

  // The areas are NaN unless both classes have weight.
  double roc_area() const;
  double precision_recall_area() const;

  // The approximate median significance of selecting a fraction of the rows. If that is none or all
  // of them, it is the best that any threshold gives.
  double significance(float fraction) const;

 private:
  struct Point {
    int64_t rows;
    double positives;
    double negatives;
  };

  std::vector<Point> points_;
};

}  // namespace kindling
