#pragma once

#include <vector>

#include "common/executor.h"
#include "kindling.h"
#include "math/random.h"
#include "numeric/matrix.h"

namespace kindling::numeric {

// Turns a weighted sum of points into their centre, or gives false if they have none.
bool turn_into_center(double* sum, int64_t columns, double weight, KindlingDistance distance);

// A few distinct points, more than the clusters, which every worker holds.
struct LocalProblem {
  const Matrix& points;
  std::vector<double> weights;  // positive
  int64_t cluster_count;
  KindlingDistance distance;
};

// The centres of the best of several runs of greedy k-means++ and Lloyd's iterations.
Matrix cluster_locally(const LocalProblem& problem, RandomKey key, Executor& executor);

}  // namespace kindling::numeric
