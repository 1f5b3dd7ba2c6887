#pragma once

#include <vector>

#include "numeric/backend.h"

namespace kindling::numeric {

struct Clusters {
  Matrix centers;
  std::vector<int64_t> sizes;  // rows, whatever they weigh
  KindlingKMeansSummary summary;
};

// Lloyd's iterations. The table must have been made for the options' distance.
Clusters fit_clusters(const Fit& fit, const KindlingKMeansOptions& options);

}  // namespace kindling::numeric
