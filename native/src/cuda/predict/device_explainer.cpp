#include "cuda/predict/device_explainer.h"

#include <numeric>

#include "cuda/primitives/search.h"

namespace kindling::cuda {
namespace {

// Notes the sum that each credit goes to.
struct CreditLister {
  bool takes_pairs() const { return interactions; }
  void add(int64_t slot, const float*) { sums->push_back(first_sum + slot); }
  void add_pair(int64_t pair, const float*) { sums->push_back(first_sum + slots + pair); }

  std::vector<int64_t>* sums;
  int64_t first_sum;
  int64_t slots;
  bool interactions;
};

// Each of two streams has its own, and holds the old as well while its pool grows.
int64_t affordable_credits() { return free_device_bytes() / 8 / int64_t{sizeof(float)}; }

}  // namespace

DeviceExplainer::DeviceExplainer(const Forest& forest, const DeviceForest& trees,
                                 const DeviceShapForest& shap, bool interactions, Stream* stream)
    : forest_(forest),
      shap_(shap.host),
      pass_credits_(std::min(most_credits, affordable_credits())) {
  const int64_t slots = forest.slots().size();
  model_ = {trees.view,
            shap.view,
            shap_.level_count(),
            shap_.point_count(),
            forest.feature_count(),
            interactions,
            interactions ? slots * (slots + 1) / 2 : slots,
            nullptr,
            nullptr,
            nullptr};
  const std::vector<int64_t> sums = list_parts();

  // A counting sort of the credits by their sums.
  std::vector<int64_t> first_listed(forest.output_count() * model_.sums_per_output + 1);
  for (const int64_t sum : sums) ++first_listed[sum];
  std::partial_sum(first_listed.begin(), first_listed.end(), first_listed.begin());
  std::vector<int64_t> listed(sums.size());
  for (int64_t credit = size_of(sums) - 1; credit >= 0; --credit) {
    listed[--first_listed[sums[credit]]] = credit;
  }
  model_.parts = copies_.add(*stream, parts_.data(), size_of(parts_));
  model_.first_listed = copies_.add(*stream, first_listed.data(), size_of(first_listed));
  model_.listed = copies_.add(*stream, listed.data(), size_of(listed));
}

// Every row's walk gives its credits to the same sums, so the walk of any row lists them.
std::vector<int64_t> DeviceExplainer::list_parts() {
  const std::vector<float> any_row(forest_.slots().size());
  std::vector<ShapLevel<1>> levels(model_.level_count);
  std::vector<ShapPoint<1>> points(int64_t{model_.level_count} * model_.point_count);
  std::vector<int64_t> sums;
  ShapWalk<1, 1, CreditLister> walk{
      forest_.view(), shap_.view(),  any_row.data(),
      levels.data(),  points.data(), {&sums, 0, model_.trees.slots, model_.interactions}};
  for (int64_t index = 0; index < size_of(forest_.trees()); ++index) {
    const ForestTree& tree = forest_.trees()[index];
    for (int32_t component = 0; shap_.explains(index) && component < tree.leaf_size; ++component) {
      parts_.push_back({index, component, size_of(sums)});
      walk.credits.first_sum = (tree.output + component) * model_.sums_per_output;
      walk.add_tree(index, component);
      most_part_credits_ = std::max(most_part_credits_, size_of(sums) - parts_.back().first_credit);
    }
  }
  parts_.push_back({size_of(forest_.trees()), 0, size_of(sums)});
  return sums;
}

int64_t DeviceExplainer::most_chunk_rows() const {
  return std::max<int64_t>(pass_credits_ / most_part_credits_, 1);
}

void DeviceExplainer::explain(Stream& stream, TreeRange trees, const RowsView& rows,
                              RowOutputs base_margins, float* numbers) const {
  const std::vector<ShapPass> passes = plan_passes(trees, rows.rows);
  int64_t credits = 0;
  int64_t parts = 0;
  for (const ShapPass& pass : passes) {
    credits = std::max(credits, pass.end_credit - pass.first_credit);
    parts = std::max(parts, pass.part_count);
  }
  const int32_t outputs = forest_.output_count();
  const int64_t sums = outputs * model_.sums_per_output * rows.rows;
  const ShapRows arrays{rows.rows, lay_out_values(stream, model_, rows),
                        stream.scratch<float>(credits * rows.rows), stream.scratch<double>(sums)};
  std::byte* paths = reserve_paths(stream, model_, parts * rows.rows);

  stream.fill_bytes(arrays.sums, sums, 0);
  for (const ShapPass& pass : passes) add_credits(stream, model_, arrays, pass, paths);
  write_explanations(stream, model_, arrays, base_margins,
                     stream.send_to_scratch(shap_.means(forest_, trees)), numbers);
}

std::vector<ShapPass> DeviceExplainer::plan_passes(TreeRange trees, int64_t rows) const {
  const auto first_part_of = [&](int64_t tree) {
    return partition_point(size_of(parts_), [&](int64_t part) { return parts_[part].tree < tree; });
  };
  const int64_t end = first_part_of(trees.end);
  std::vector<ShapPass> passes;
  for (int64_t first = first_part_of(trees.begin); first < end; first += passes.back().part_count) {
    const int64_t first_credit = parts_[first].first_credit;
    const int64_t fitting = partition_point(end - first, [&](int64_t part) {
      return parts_[first + part + 1].first_credit - first_credit <= pass_credits_ / rows;
    });
    const int64_t count = std::max<int64_t>(fitting, 1);
    passes.push_back({first, count, first_credit, parts_[first + count].first_credit});
  }
  return passes;
}

}  // namespace kindling::cuda
