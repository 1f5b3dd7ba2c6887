#include "cpu/predict/block_scorer.h"

#include "cpu/predict/walk.h"

namespace kindling {

BlockScorer::BlockScorer(const ScoringPlan& plan, const Batch& batch)
    : plan_(plan), reader_(*plan.forest, batch) {
  if (plan.bits != nullptr) bits_.emplace(*plan.forest, *plan.bits, batch, plan.set);
}

void BlockScorer::add_margins(int64_t begin, int64_t end, Planes<float> margins) {
  if (bits_) bits_->encode(begin, end, reader_);
  const Rows rows = plan_.walks ? reader_.read(begin, end) : Rows{};
  for (int64_t index = plan_.trees.begin; index < plan_.trees.end; ++index) {
    if (bits_ && plan_.bits->trees[index].fits()) {
      bits_->add_tree(index, margins);
    } else {
      add_walked_tree(index, rows, margins);
    }
  }
}

void BlockScorer::find_leaves(int64_t begin, int64_t end, float* ids) {
  const Rows rows = reader_.read(begin, end);
  const int32_t* node_ids = plan_.forest->view().node_ids;
  for (int64_t index = plan_.trees.begin; index < plan_.trees.end; ++index, ++ids) {
    walk(index, rows);
    for (int64_t row = 0; row < rows.count; ++row) {
      ids[row * plan_.trees.size()] = static_cast<float>(node_ids[leaves_[row]]);
    }
  }
}

void BlockScorer::add_walked_tree(int64_t index, const Rows& rows, Planes<float> margins) {
  walk(index, rows);
  const ForestView view = plan_.forest->view();
  const ForestTree tree = view.trees[index];
  for (int32_t output = 0; output < tree.leaf_size; ++output) {
    float* plane = margins[tree.output + output];
    for (int64_t row = 0; row < rows.count; ++row) {
      plane[row] += view.leaf_values(tree, leaves_[row])[output];
    }
  }
}

void BlockScorer::walk(int64_t index, const Rows& rows) {
  leaves_.resize(rows.count + walk_lanes);
  walk_rows(*plan_.forest, plan_.forest->trees()[index], rows, leaves_.data());
}

std::vector<BlockScorer> make_scorers(const ScoringPlan& plan, const Batch& batch,
                                      int32_t threads) {
  std::vector<BlockScorer> scorers;
  scorers.reserve(threads);
  while (size_of(scorers) < threads) scorers.emplace_back(plan, batch);
  return scorers;
}

}  // namespace kindling
