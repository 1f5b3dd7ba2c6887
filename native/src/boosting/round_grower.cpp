#include "boosting/round_grower.h"

#include "common/error.h"

namespace kindling {

RoundGrower::RoundGrower(const TreeOptions& options, const Cuts& cuts, Backend& backend,
                         const Context& context, std::function<bool()> is_stopped)
    : options_(options), context_(context), is_stopped_(std::move(is_stopped)) {
  for (TreeBackend* trees : backend.tree_backends()) {
    growers_.emplace_back(options, cuts, *trees, context,
                          [this, is_caller = growers_.empty()] { check_stop(is_caller); });
  }
}

// One output's parallel trees stay in turn, since the order of their sums is the model's.
std::vector<Tree> RoundGrower::grow(const TreeRequest& round, int32_t outputs) {
  stopping_ = false;
  if (growers_.size() > 1) check_stop(true);  // the other threads might take every tree
  const int32_t leaf_size = round.outputs.count;
  const int64_t parallel_trees = options_.parallel_trees;
  std::vector<Tree> grown(outputs / leaf_size * parallel_trees);
  const auto grow_output = [&](int64_t output, int32_t thread) {
    TreeRequest request = round;
    request.outputs.first = static_cast<int32_t>(output) * leaf_size;
    for (int64_t tree = output * parallel_trees; tree < (output + 1) * parallel_trees; ++tree) {
      request.random = round.random.with(tree);
      grown[tree] = growers_[thread].grow(request);
    }
  };
  context_.executor.run_if(growers_.size() > 1, outputs / leaf_size, grow_output);
  return grown;
}

void RoundGrower::check_stop(bool is_caller) {
  if (is_caller && is_stopped_()) stopping_ = true;
  if (stopping_) fail(KINDLING_STATUS_STOPPED, "The training was stopped.");
}

}  // namespace kindling
