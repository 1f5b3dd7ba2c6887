#pragma once

#include <vector>

#include "data/cuts.h"
#include "data/input.h"
#include "objective/objective.h"

namespace kindling {

// What the training rows say of each category of one feature. Its statistics are the count of its
// rows, and for each of some outputs the smoothed Newton step -G / (H + prior) from a constant
// model, which for squared error is its mean label less that of all rows.
//
// A row that saw its own label there would make the statistic look better than it is. So the rows
// are dealt at random into a ring of blocks, and a training row's steps come from the half of the
// ring that follows its own. No two rows see each other, and all see as many. New rows see all.
class CategoryStatistics {
 public:
  static constexpr int32_t blocks = 15;
  static constexpr int32_t new_rows = blocks;  // in place of a block
  static constexpr int32_t most_statistics = 9;

  // A model lists categories at every split, so only the commonest have statistics.
  static constexpr int32_t most_categories = 8192;

  // Any other category has those of one with no rows, which are all zero.
  CategoryStatistics(int32_t feature, std::vector<int32_t> categories, int32_t count);

  int32_t feature() const { return feature_; }
  int32_t count() const { return count_; }

  // They ascend. Missing values have the place after them, and any other category the next.
  const std::vector<int32_t>& categories() const { return categories_; }
  int32_t missing_place() const { return static_cast<int32_t>(categories_.size()); }
  int32_t other_place() const { return missing_place() + 1; }
  int32_t place_of(float value) const;

  const float* at(int32_t block, int32_t place) const { return &values_[index(block, place)]; }
  float* at(int32_t block, int32_t place) { return &values_[index(block, place)]; }

 private:
  int64_t index(int64_t block, int64_t place) const {
    return (place * (blocks + 1) + block) * count_;
  }

  int32_t feature_;
  std::vector<int32_t> categories_;
  int32_t count_;
  std::vector<float> values_;
};

// The block of each of this worker's rows. A query's rows share one.
std::vector<uint8_t> deal_blocks(const Targets& targets, int64_t first_row, RandomKey random);

struct StatisticsRequest {
  const Input& training;
  const Cuts& cuts;
  Span<const int32_t> features;  // categorical, ascending
  Span<const uint8_t> blocks;
  Planes<const float> gradients;  // of the constant model
  Planes<const float> hessians;
  double prior_rows;
};

// Sums are of integers, so no thread or worker changes a bit.
std::vector<CategoryStatistics> find_statistics(const StatisticsRequest& request,
                                                Communicator& communicator);

}  // namespace kindling
