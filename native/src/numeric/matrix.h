#pragma once

#include <vector>

#include "common/span.h"

namespace kindling::numeric {

// A small dense matrix, row-major.
class Matrix {
 public:
  Matrix(int64_t rows, int64_t columns) : columns_(columns), values_(rows * columns) {}

  int64_t rows() const { return columns_ == 0 ? 0 : size_of(values_) / columns_; }
  int64_t columns() const { return columns_; }
  const std::vector<double>& values() const { return values_; }

  double* operator[](int64_t row) { return values_.data() + row * columns_; }
  const double* operator[](int64_t row) const { return values_.data() + row * columns_; }

  template <typename Value>
  void append_row(const Value* row) {
    values_.insert(values_.end(), row, row + columns_);
  }

 private:
  int64_t columns_;
  std::vector<double> values_;
};

// The sum of term(0) to term(count - 1), in a fixed order that still vectorises.
template <typename Term>
double sum_terms(int64_t count, const Term& term) {
  double sums[4] = {};
  int64_t index = 0;
  for (; index + 4 <= count; index += 4) {
    for (int32_t lane = 0; lane < 4; ++lane) sums[lane] += term(index + lane);
  }
  for (; index < count; ++index) sums[0] += term(index);
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

inline double dot(const double* first, const double* second, int64_t count) {
  return sum_terms(count, [=](int64_t index) { return first[index] * second[index]; });
}

template <typename Value>
double squared_distance(const Value* first, const double* second, int64_t count) {
  return sum_terms(count, [=](int64_t index) {
    const double difference = first[index] - second[index];
    return difference * difference;
  });
}

inline void add_multiple(double* sum, double factor, const double* values, int64_t count) {
  for (int64_t index = 0; index < count; ++index) sum[index] += factor * values[index];
}

inline void divide(double* values, int64_t count, double divisor) {
  for (int64_t index = 0; index < count; ++index) values[index] /= divisor;
}

}  // namespace kindling::numeric
