#pragma once

#include <vector>

#include "ml/backend.h"

namespace kindling::ml {

struct Clusters {
  Matrix centers;
  std::vector<int64_t> sizes;  // rows, whatever they weigh
  KindlingClusterSummary summary;
};

// Lloyd's iterations. The table must have been made for the options' distance.
Clusters fit_clusters(const Fit& fit, const KindlingClusterOptions& options);

}  // namespace kindling::ml
