#include "boosting/label_statistics.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

#include "data/wider_input.h"
#include "math/fixed_point.h"

namespace kindling {
namespace {

constexpr int32_t blocks = CategoryStatistics::blocks;

// The places of the `count` greatest, ascending. The earlier wins a tie.
template <typename T>
std::vector<int32_t> places_of_greatest(const std::vector<T>& values, int64_t count) {
  std::vector<int32_t> places(values.size());
  std::iota(places.begin(), places.end(), 0);
  std::stable_sort(places.begin(), places.end(),
                   [&](int32_t first, int32_t second) { return values[first] > values[second]; });
  places.resize(std::min(count, size_of(places)));
  std::sort(places.begin(), places.end());
  return places;
}

// Makes integers of some planes' numbers, such that those of all rows can be added up.
class Quantiser {
 public:
  Quantiser(Planes<const float> planes, int64_t rows, Communicator& communicator)
      : planes_(planes) {
    int exponent = FLT_MIN_EXP;
    for (const float value : Span(planes.data, planes.size())) {
      if (std::isfinite(value) && value != 0) exponent = std::max(exponent, std::ilogb(value));
    }
    const int64_t greatest = communicator.reduce(exponent, Reduction::maximum);
    const int row_bits = std::ilogb(static_cast<double>(rows + 1));
    scale_ = std::ldexp(1.0, static_cast<int>(60 - row_bits - greatest));
  }

  int64_t operator()(int32_t output, int64_t row) const {
    const float value = planes_[output][row];
    return std::isfinite(value) ? static_cast<int64_t>(value * scale_) : 0;
  }

  double to_real(int64_t sum) const { return static_cast<double>(sum) / scale_; }

 private:
  Planes<const float> planes_;
  double scale_;
};

// A threshold beyond all that new rows can have would make an empty set, which XGBoost refuses.
void keep_within_categories(CategoryStatistics& table) {
  for (int32_t statistic = 0; statistic < table.count(); ++statistic) {
    float lowest = 0;
    float highest = 0;
    for (int32_t place = 0; place < table.missing_place(); ++place) {
      lowest = std::min(lowest, table.at(CategoryStatistics::new_rows, place)[statistic]);
      highest = std::max(highest, table.at(CategoryStatistics::new_rows, place)[statistic]);
    }
    for (int32_t place = 0; place < table.other_place(); ++place) {
      for (int32_t block = 0; block <= blocks; ++block) {
        float& value = table.at(block, place)[statistic];
        value = std::clamp(value, lowest, highest);
      }
    }
  }
}

class StatisticsFinder {
 public:
  StatisticsFinder(const StatisticsRequest& request, Communicator& communicator)
      : request_(request),
        communicator_(communicator),
        gradient_(request.gradients, request.cuts.weighted_rows(), communicator),
        hessian_(request.hessians, request.cuts.weighted_rows(), communicator) {
    choose_outputs();
  }

  std::vector<CategoryStatistics> find() {
    std::vector<CategoryStatistics> tables = choose_categories();
    std::vector<std::vector<GradientSum>> sums;
    sums.reserve(tables.size());
    for (const CategoryStatistics& table : tables) {
      sums.emplace_back(first_sum(table.other_place() + 1, 0));
    }
    read_weighted_rows([&](int64_t row, const float* values) {
      for (size_t index = 0; index < tables.size(); ++index) {
        const int32_t place = tables[index].place_of(values[index]);
        GradientSum* own = &sums[index][first_sum(place, request_.blocks[row])];
        (own++)->hessian += 1;
        for (const int32_t output : outputs_) *own++ += sum_of(output, row);
      }
    });
    for (size_t index = 0; index < tables.size(); ++index) {
      communicator_.allreduce(as_integers(sums[index].data(), size_of(sums[index])),
                              Reduction::sum);
      for (int32_t place = 0; place < tables[index].other_place(); ++place) {
        describe(&sums[index][first_sum(place, 0)], place, tables[index]);
      }
      keep_within_categories(tables[index]);
    }
    return tables;
  }

 private:
  int32_t statistic_count() const { return static_cast<int32_t>(outputs_.size()) + 1; }

  // A category has a sum for each block and statistic. The first counts rows, as its hessian.
  int64_t first_sum(int64_t place, int64_t block) const {
    return (place * blocks + block) * statistic_count();
  }

  GradientSum sum_of(int32_t output, int64_t row) const {
    return {gradient_(output, row), hessian_(output, row)};
  }

  template <typename Visit>
  void read_weighted_rows(const Visit& visit) const {
    read_columns(request_.training.source(), request_.features,
                 [&](int64_t row, const float* values) {
                   if (request_.training.targets().weight(row) > 0) visit(row, values);
                 });
  }

  // Of many classes, the commonest.
  void choose_outputs() {
    totals_.resize(request_.gradients.count);
    for (int32_t output = 0; output < size_of(totals_); ++output) {
      for (int64_t row = 0; row < request_.gradients.rows; ++row) {
        totals_[output] += sum_of(output, row);
      }
    }
    communicator_.allreduce(as_integers(totals_.data(), size_of(totals_)), Reduction::sum);
    std::vector<int64_t> hessians;
    hessians.reserve(totals_.size());
    for (const GradientSum total : totals_) hessians.push_back(total.hessian);
    outputs_ = places_of_greatest(hessians, CategoryStatistics::most_statistics - 1);
  }

  std::vector<CategoryStatistics> choose_categories() const {
    const Cuts& cuts = request_.cuts;
    const Span<const int32_t> features = request_.features;
    std::vector<std::vector<int64_t>> counts;
    for (const int32_t feature : features) counts.emplace_back(cuts.bin_count(feature));
    read_weighted_rows([&](int64_t, const float* values) {
      for (int64_t index = 0; index < features.size(); ++index) {
        if (!std::isnan(values[index])) ++counts[index][cuts.code(features[index], values[index])];
      }
    });

    std::vector<CategoryStatistics> tables;
    for (int64_t index = 0; index < features.size(); ++index) {
      communicator_.allreduce(counts[index], Reduction::sum);
      std::vector<int32_t> categories;
      for (const int32_t bin :
           places_of_greatest(counts[index], CategoryStatistics::most_categories)) {
        const float category = cuts.values(features[index])[bin];
        if (counts[index][bin] > 0) categories.push_back(static_cast<int32_t>(category));
      }
      tables.emplace_back(features[index], std::move(categories), statistic_count());
    }
    return tables;
  }

  void describe(const GradientSum* sums, int32_t place, CategoryStatistics& table) const {
    const auto add_blocks = [&](int32_t statistic, int32_t first, int32_t count) {
      GradientSum sum{};
      for (int32_t block = first; block < first + count; ++block) {
        sum += sums[first_sum(0, block % blocks) + statistic];
      }
      return sum;
    };

    // A training row counts the others, as a new row does.
    const int64_t rows = add_blocks(0, 0, blocks).hessian;
    for (int32_t block = 0; block <= blocks; ++block) {
      const bool is_new = block == CategoryStatistics::new_rows;
      float* values = table.at(block, place);
      values[0] = static_cast<float>(is_new ? rows : std::max<int64_t>(0, rows - 1));
      for (int32_t statistic = 1; statistic < statistic_count(); ++statistic) {
        const GradientSum seen = add_blocks(statistic, block + 1, is_new ? blocks : blocks / 2);
        values[statistic] = step(seen, outputs_[statistic - 1]);
      }
    }
  }

  // Beyond the step of all rows, which base margins may leave.
  float step(GradientSum sum, int32_t output) const {
    const double all_hessian = hessian_.to_real(totals_[output].hessian);
    if (!(all_hessian > 0)) return 0;
    const double hessian = hessian_.to_real(sum.hessian);
    const double expected = gradient_.to_real(totals_[output].gradient) * (hessian / all_hessian);
    const double row = all_hessian / static_cast<double>(request_.cuts.weighted_rows());
    const double own =
        (expected - gradient_.to_real(sum.gradient)) / (hessian + request_.prior_rows * row);
    return static_cast<float>(std::clamp<double>(own, -FLT_MAX / 4, FLT_MAX / 4));
  }

  const StatisticsRequest& request_;
  Communicator& communicator_;
  Quantiser gradient_;
  Quantiser hessian_;
  std::vector<GradientSum> totals_;  // for each output
  std::vector<int32_t> outputs_;     // those with statistics
};

}  // namespace

CategoryStatistics::CategoryStatistics(int32_t feature, std::vector<int32_t> categories,
                                       int32_t count)
    : feature_(feature),
      categories_(std::move(categories)),
      count_(count),
      values_(index(0, other_place() + 1)) {}

int32_t CategoryStatistics::place_of(float value) const {
  if (std::isnan(value)) return missing_place();
  if (!(value >= 0 && value < 0x1p31F)) return other_place();
  const auto category = static_cast<int32_t>(value);
  if (category < missing_place() && categories_[category] == category) return category;
  const auto found = std::lower_bound(categories_.begin(), categories_.end(), category);
  return found != categories_.end() && *found == category
             ? static_cast<int32_t>(found - categories_.begin())
             : other_place();
}

std::vector<uint8_t> deal_blocks(const Targets& targets, int64_t first_row, RandomKey random) {
  std::vector<uint8_t> dealt(targets.rows);
  for (int64_t row = 0; row < targets.rows; ++row) {
    dealt[row] = static_cast<uint8_t>(random.below(first_row + row, blocks));
  }
  const std::vector<int64_t>& queries = targets.group_offsets;
  for (size_t query = 1; query < queries.size(); ++query) {
    for (int64_t row = queries[query - 1] + 1; row < queries[query]; ++row) {
      dealt[row] = dealt[row - 1];
    }
  }
  return dealt;
}

std::vector<CategoryStatistics> find_statistics(const StatisticsRequest& request,
                                                Communicator& communicator) {
  return StatisticsFinder(request, communicator).find();
}

}  // namespace kindling
