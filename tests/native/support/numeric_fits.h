#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cpu/numeric/cpu_numeric_backend.h"
#include "support/training.h"

namespace kindling::testing {

// Rows around five centres, in columns of very different sizes, with a linear label and weights
// that span a thousandfold, some of them zero.
Table blobs(int64_t rows, int64_t columns, uint64_t seed);

struct Placement {
  KindlingDevice device{};
  int64_t held_bytes = numeric::default_held_bytes;
};

void with_fit(const Table& table, KindlingDistance distance, const Context& context,
              const Placement& placement, const std::function<void(const numeric::Fit&)>& body);

// On one thread of the CPU.
void with_fit(const Table& table, const std::function<void(const numeric::Fit&)>& body);

// Every bit of several k-means models, a PCA and two regressions.
std::string bytes_of_fits(const Table& table, const Context& context,
                          const Placement& placement = {});

template <typename T>
std::string bytes_of_values(const std::vector<T>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)};
}

}  // namespace kindling::testing
