#pragma once

#include <memory>

#include "data/dataset.h"

// Shared, so that the caller may free a data set while a trainer still uses it.
struct KindlingDataset {
  std::shared_ptr<kindling::Dataset> dataset;
};
