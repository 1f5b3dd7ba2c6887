#include "tree/grower.h"

#include <deque>
#include <queue>

#include "tree/gradient_scale.h"
#include "tree/growing_tree.h"
#include "tree/histogram_buffers.h"
#include "tree/row_sampler.h"

namespace kindling {
namespace {

// A node whose split is worth taking. The greatest goes first, and of equals the lowest number.
struct Expandable {
  bool operator<(const Expandable& other) const {
    return priority != other.priority ? priority < other.priority : number > other.number;
  }

  float priority;
  int32_t number;
  int32_t node;
};

// The growth of one tree. Splits are taken one at a time, in the policy's order, but nodes are
// expanded in batches, which keep threads, GPUs and networks busy. Depthwise, a batch is a level.
// By loss, it is a bet on the best nodes so far, and a lost bet costs only time.
class Growth {
 public:
  Growth(const TreeOptions& options, GrowingTree& tree, FeatureChooser& features, Backend& backend)
      : options_(options),
        tree_(tree),
        features_(features),
        backend_(backend),
        buffers_(backend.histogram_capacity()) {}

  void run() {
    tasks_.push_back({query(0, buffers_.acquire(0)), false, {}});
    run_tasks();
    offer(0);
    while (!frontier_.empty() && room() > 0) {
      const int32_t node = frontier_.top().node;
      frontier_.pop();
      if (tree_[node].left_child == GrowingTree::none) expand_batch_from(node);
      tree_.take_split(node);
      offer(tree_[node].left_child);
      offer(tree_[node].left_child + 1);
    }
  }

  Span<const NodeSplit> last_splits() const { return last_splits_; }

  // The leaves whose rows have been partitioned into them.
  std::vector<int32_t> filled_leaves() const {
    std::vector<bool> pending(tree_.node_count());
    for (const NodeSplit& split : last_splits_) {
      pending[split.left_child] = pending[split.left_child + 1] = true;
    }
    std::vector<int32_t> leaves;
    for (int32_t node = 0; node < tree_.node_count(); ++node) {
      if (tree_[node].left_child == GrowingTree::none && !pending[node]) leaves.push_back(node);
    }
    return leaves;
  }

 private:
  bool is_depthwise() const { return options_.grow_policy == KINDLING_GROW_POLICY_DEPTHWISE; }

  // How many more splits may be taken.
  int64_t room() const {
    return options_.max_leaves == 0 ? INT32_MAX : options_.max_leaves - tree_.leaf_count();
  }

  bool may_split_at(int32_t depth) const {
    return options_.max_depth == 0 || depth < options_.max_depth;
  }

  bool may_split(int32_t node) const {
    return may_split_at(tree_[node].depth) && tree_.is_heavy_enough_to_split(node);
  }

  Expandable rate(int32_t node, int32_t number) const {
    return {is_depthwise() ? 0 : tree_[node].split.gain, number, node};
  }

  void offer(int32_t node) {
    if (tree_.is_worth_taking(tree_[node].split)) frontier_.push(rate(node, tree_[node].number));
  }

  int64_t batch_size() const {
    if (is_depthwise()) return room();

    // A node's sample of features is keyed on its number, which must then be final.
    if (options_.column_sample_by_node < 1) return 1;

    // A node in the best third of the room is seldom overtaken often enough to lose its turn.
    const int64_t open_bets = (tree_.node_count() + 1) / 2 - tree_.leaf_count();
    return std::max<int64_t>(1, (room() - open_bets) / 3);
  }

  void expand_batch_from(int32_t first) {
    std::vector<int32_t> batch{first};
    for (const int64_t size = batch_size(); size_of(batch) < size && !unexpanded_.empty();
         unexpanded_.pop()) {
      const int32_t node = unexpanded_.top().node;
      if (node != first && tree_[node].left_child == GrowingTree::none) batch.push_back(node);
    }

    const bool fills_tree = size_of(batch) == room();
    std::vector<NodeSplit> splits;
    for (const int32_t node : batch) {
      const int32_t left = tree_.expand(node);
      features_.add_split(node, left, tree_[node].split.feature);
      const NodeSplit split{node, left, &tree_[node].split,
                            tree_.hessian(left) <= tree_.hessian(left + 1)};
      if (!fills_tree && (may_split(left) || may_split(left + 1))) {
        splits.push_back(split);
      } else {
        last_splits_.push_back(split);
        buffers_.release(node);
      }
    }
    if (splits.empty()) return;
    backend_.partition(splits);
    search_children(splits);
  }

  void search_children(const std::vector<NodeSplit>& splits) {
    for (const NodeSplit& split : splits) {
      if (buffers_.available() < 2) run_tasks();
      const int32_t smaller = split.left_child + (split.left_is_smaller ? 0 : 1);
      const int32_t larger = split.left_child + (split.left_is_smaller ? 1 : 0);
      const SplitQuery built = query(smaller, buffers_.acquire(smaller));
      if (buffers_.has(split.node)) {
        tasks_.push_back({built, true, query(larger, buffers_.hand_down(split.node, larger))});
      } else {
        tasks_.push_back({built, false, {}});
        tasks_.push_back({query(larger, buffers_.acquire(larger)), false, {}});
      }
    }
    run_tasks();
  }

  SplitQuery query(int32_t node, int32_t buffer) {
    const Span<const int32_t> allowed =
        may_split(node) ? features_.choose(node, tree_[node].depth, feature_lists_.emplace_back())
                        : Span<const int32_t>();
    return {node, buffer, tree_.totals(node), tree_.bounds(node), allowed, &tree_[node].split};
  }

  void run_tasks() {
    backend_.find_splits(tasks_, tree_.rules());
    std::vector<int32_t> kept;
    const auto receive = [&](int32_t node) {
      const GrowingTree::Node& found = tree_[node];
      const bool expandable = tree_.is_worth_taking(found.split);
      if (expandable) unexpanded_.push(rate(node, node));
      if (expandable && may_split_at(found.depth + 1)) {
        kept.push_back(node);
      } else {
        buffers_.release(node);
      }
    };
    for (const HistogramTask& task : tasks_) {
      receive(task.built.node);
      if (task.has_sibling) receive(task.sibling.node);
    }
    for (; !kept.empty() && !buffers_.can_keep_more(); kept.pop_back()) {
      buffers_.release(kept.back());
    }
    tasks_.clear();
    feature_lists_.clear();
  }

  const TreeOptions& options_;
  GrowingTree& tree_;
  FeatureChooser& features_;
  Backend& backend_;
  HistogramBuffers buffers_;
  std::priority_queue<Expandable> frontier_;    // the leaves of the finished tree
  std::priority_queue<Expandable> unexpanded_;  // may still hold the first nodes of batches
  std::vector<HistogramTask> tasks_;
  std::deque<std::vector<int32_t>> feature_lists_;  // of the tasks
  std::vector<NodeSplit> last_splits_;
};

}  // namespace

Grower::Grower(const TreeOptions& options, const Cuts& cuts, Backend& backend,
               Communicator& communicator)
    : options_(options),
      cuts_(cuts),
      backend_(backend),
      communicator_(communicator),
      features_(options, cuts.feature_count()) {}

Tree Grower::grow(OutputRange outputs, RandomKey random, float learning_rate) {
  const RowSampling sampling =
      plan_row_sampling(options_, random, outputs, backend_, communicator_);
  MagnitudeCensus census = backend_.start_tree(outputs, sampling);
  communicator_.allreduce(as_integers(&census, 1), Reduction::sum);
  const GradientScale scale = choose_gradient_scale(census);

  std::vector<GradientSum> totals(outputs.count);
  backend_.quantise(scale, totals);
  communicator_.allreduce(as_integers(totals.data(), outputs.count), Reduction::sum);

  GrowingTree growing(options_, scale, totals);
  features_.start_tree(random);
  Growth growth(options_, growing, features_, backend_);
  growth.run();

  Tree tree = growing.finish(cuts_, outputs.first, learning_rate);
  backend_.finish_tree(growth.filled_leaves(), growth.last_splits(), growing.values_by_node(tree));
  return tree;
}

}  // namespace kindling
