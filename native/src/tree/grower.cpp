#include "tree/grower.h"

#include <queue>

#include "common/error.h"
#include "tree/gradient_scale.h"
#include "tree/histogram_buffers.h"
#include "tree/leaf_values.h"
#include "tree/row_sampler.h"

namespace kindling {
namespace {

// A leaf whose split is worth taking. The highest priority goes first, and then the lowest number.
struct ExpandEntry {
  bool operator<(const ExpandEntry& other) const {
    return priority != other.priority ? priority < other.priority : number > other.number;
  }

  float priority;
  int32_t number;
  int32_t node;
};

// A node's split until it is taken.
struct Prospect {
  int32_t parent;
  float gain;        // zero if it has been taken, or is not worth it
  float least_gain;  // on its path, up to the last split taken
};

// The growth of one tree. A node goes through three steps:
//
//   search  builds its histogram and finds its best split;
//   expand  creates its children, partitions its rows between them, and searches them;
//   take    makes the split part of the finished tree, and its children candidates.
//
// Splits are taken one at a time, in the policy's order, but nodes are expanded in batches, which
// keep threads, GPUs and networks busy. Depthwise, a batch is a level. Under lossguide, a batch
// expands the best nodes speculatively: if max_leaves is reached before one's split is taken, its
// expansion has cost time but changes nothing.
class Growth {
 public:
  Growth(const TreeOptions& options, GrowingTree& tree, FeatureChooser& features,
         TreeBackend& backend, const std::function<void()>& check_stop)
      : options_(options),
        tree_(tree),
        features_(features),
        backend_(backend),
        check_stop_(check_stop),
        buffers_(backend.histogram_capacity()) {}

  void run() {
    tasks_.push_back({query(0, buffers_.acquire(0)), false, {}});
    run_tasks();
    add_to_frontier(0);
    while (!frontier_.empty() && remaining_splits() > 0) {
      const int32_t node = frontier_.top().node;
      frontier_.pop();
      if (tree_[node].left_child == GrowingTree::none) expand(choose_batch(node));
      tree_.take_split(node);
      prospects_[node].gain = 0;
      add_to_frontier(tree_[node].left_child);
      add_to_frontier(tree_[node].left_child + 1);
    }
  }

  Span<const NodeSplit> last_splits() const { return last_splits_; }

  // The leaves whose rows have been partitioned into them.
  std::vector<int32_t> partitioned_leaves() const {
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

  int64_t remaining_splits() const {
    return options_.max_leaves == 0 ? INT32_MAX : options_.max_leaves - tree_.leaf_count();
  }

  bool may_split_at(int32_t depth) const {
    return options_.max_depth == 0 || depth < options_.max_depth;
  }

  bool may_split(int32_t node) const {
    return may_split_at(tree_[node].depth) && tree_.is_heavy_enough_to_split(node);
  }

  // Whether its children would be searched, so that one's histogram may be a subtraction.
  bool has_heirs(int32_t node) const { return may_split_at(tree_[node].depth + 1); }

  void add_to_frontier(int32_t node) {
    const Split& split = tree_[node].split;
    if (!tree_.is_worth_taking(split)) return;
    frontier_.push({is_depthwise() ? 0 : split.gain, tree_[node].number, node});
  }

  // How many splits, from the front of the line, are worth expanding now.
  int64_t batch_size() const {
    if (is_depthwise()) return remaining_splits();

    // An expansion is wasted if nodes found later, with higher gains, use up the remaining splits.
    // That is rare for those in line for the first third of them. The last splits are of small
    // nodes, where to waste a few costs less than a batch for each.
    constexpr int64_t few = 8;
    return std::max(remaining_splits() / 3, std::min(few, (remaining_splits() + 1) / 2));
  }

  // The splits that may yet be taken, but for `first`. One cannot be taken before those above it,
  // so its turn follows the least gain among them and itself.
  std::vector<ExpandEntry> line_up(int32_t first) {
    std::vector<ExpandEntry> line;
    line.reserve(prospects_.size());
    for (int32_t node = 0; node < size_of(prospects_); ++node) {
      Prospect& own = prospects_[node];
      if (own.gain == 0) continue;
      const Prospect& parent = prospects_[own.parent];
      own.least_gain = parent.gain == 0 ? own.gain : std::min(own.gain, parent.least_gain);
      if (node != first) line.push_back({is_depthwise() ? 0 : own.least_gain, node, node});
    }
    return line;
  }

  // The node, and those others at the front of the line that have not been expanded.
  std::vector<int32_t> choose_batch(int32_t first) {
    std::vector<ExpandEntry> line = line_up(first);
    const auto front_end = line.begin() + std::min(batch_size() - 1, size_of(line));
    std::nth_element(line.begin(), front_end, line.end(),
                     [](const ExpandEntry& one, const ExpandEntry& other) { return other < one; });
    std::vector<int32_t> batch{first};
    for (auto entry = line.begin(); entry != front_end; ++entry) {
      if (tree_[entry->node].left_child == GrowingTree::none) batch.push_back(entry->node);
    }
    std::sort(batch.begin(), batch.end());
    return batch;
  }

  void expand(const std::vector<int32_t>& batch) {
    const bool reaches_max_leaves = size_of(batch) == remaining_splits();
    std::vector<NodeSplit> splits;
    splits.reserve(batch.size());
    for (const int32_t node : batch) {
      const int32_t left = tree_.expand(node);
      prospects_.resize(left + 2, {node, 0, 0});
      features_.add_split(node, left, tree_[node].split.feature);
      const NodeSplit split{node, left, &tree_[node].split,
                            tree_.hessian(left) <= tree_.hessian(left + 1)};
      if (!reaches_max_leaves && (may_split(left) || may_split(left + 1))) {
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
        tasks_.push_back({built, true, query(larger, buffers_.transfer(split.node, larger))});
      } else {
        tasks_.push_back({built, false, {}});
        tasks_.push_back({query(larger, buffers_.acquire(larger)), false, {}});
      }
    }
    run_tasks();
  }

  SplitQuery query(int32_t node, int32_t buffer) {
    const Span<const int32_t> allowed =
        may_split(node) ? features_.choose(node, tree_[node].depth) : Span<const int32_t>();
    return {node,
            buffer,
            tree_.totals(node),
            tree_.bounds(node),
            allowed,
            &tree_[node].split,
            has_heirs(node),
            features_.threshold_random(node)};
  }

  void run_tasks() {
    check_stop_();
    backend_.find_splits(tasks_, tree_.rules());
    std::vector<int32_t> kept;  // the nodes whose histograms may save a child's, by subtraction
    kept.reserve(2 * tasks_.size());
    const auto record_search = [&](int32_t node) {
      const Split& split = tree_[node].split;
      if (tree_.is_worth_taking(split)) prospects_[node].gain = split.gain;
      if (prospects_[node].gain > 0 && has_heirs(node)) {
        kept.push_back(node);
      } else {
        buffers_.release(node);
      }
    };
    for (const HistogramTask& task : tasks_) {
      record_search(task.built.node);
      if (task.has_sibling) record_search(task.sibling.node);
    }
    while (!kept.empty() && !buffers_.can_keep_more()) {
      buffers_.release(kept.back());
      kept.pop_back();
    }
    tasks_.clear();
    features_.forget_choices();
  }

  const TreeOptions& options_;
  GrowingTree& tree_;
  FeatureChooser& features_;
  TreeBackend& backend_;
  const std::function<void()>& check_stop_;
  HistogramBuffers buffers_;
  std::priority_queue<ExpandEntry> frontier_;   // leaves whose splits may be taken next
  std::vector<Prospect> prospects_{{0, 0, 0}};  // by node
  std::vector<HistogramTask> tasks_;
  std::vector<NodeSplit> last_splits_;
};

}  // namespace

Grower::Grower(const TreeOptions& options, const Cuts& cuts, TreeBackend& backend,
               const Context& context, std::function<void()> check_stop)
    : options_(options),
      cuts_(cuts),
      backend_(backend),
      context_(context),
      check_stop_(std::move(check_stop)),
      features_(options, cuts) {}

Tree Grower::grow(const TreeRequest& request) {
  const OutputRange outputs = request.outputs;
  Communicator& communicator = context_.communicator;
  const RowSampling sampling =
      plan_row_sampling(options_, request.random, outputs, backend_, communicator);
  ExponentHistogram exponents = backend_.start_tree(outputs, sampling);
  communicator.allreduce(as_integers(&exponents, 1), Reduction::sum);
  const GradientScale scale = choose_gradient_scale(exponents);

  std::vector<GradientSum> totals(outputs.count);
  backend_.quantise(scale, totals);
  communicator.allreduce(as_integers(totals.data(), outputs.count), Reduction::sum);

  GrowingTree growing(options_, scale, totals, nodes_);
  features_.start_tree(request.random);
  Growth growth(options_, growing, features_, backend_, check_stop_);
  growth.run();

  Tree tree = growing.finish(cuts_, outputs.first, request.learning_rate);
  const std::vector<int32_t> partitioned = growth.partitioned_leaves();
  const Leaves leaves{partitioned, growth.last_splits()};
  const std::vector<int32_t> numbers = growing.finished_numbers();
  if (request.refit != nullptr) refit(request, leaves, numbers, tree);
  limit_leaves(tree, request.step_limit, request.learning_rate);

  std::vector<float> values;
  values.reserve(numbers.size() * outputs.count);
  for (const int64_t number : numbers) {
    const float* first = tree.leaf_values.data() + number * outputs.count;
    values.insert(values.end(), first, first + outputs.count);
  }
  backend_.finish_tree(leaves, values);
  return tree;
}

// Every row counts, even one that sampling left out. `numbers` are the backend's nodes in `tree`.
void Grower::refit(const TreeRequest& request, const Leaves& leaves, Span<const int32_t> numbers,
                   Tree& tree) {
  // The leaves' numbers travel as floats, by the kernels that add leaves to margins.
  const int32_t leaf_count = (tree.node_count() + 1) / 2;
  require(leaf_count <= 1 << 24, "A tree has ", leaf_count,
          " leaves, which are too many to refit.");
  const std::vector<int32_t> leaf_numbers = number_leaves(tree);
  std::vector<float> leaf_of_node;
  for (const int32_t number : numbers)
    leaf_of_node.push_back(static_cast<float>(leaf_numbers[number]));
  backend_.group_rows(leaves, leaf_of_node);

  for (int32_t output = 0; output < tree.leaf_size; ++output) {
    const auto reduce = [&](const ResidualPass& pass, GroupedResiduals::Keys keys) {
      return backend_.reduce_residuals(tree.output + output, pass, keys);
    };
    const std::vector<float> steps = request.refit->steps(
        {leaf_count, request.total_weight, reduce, context_.communicator}, tree.output + output);
    refit_leaves(tree, output, steps, options_, request.learning_rate);
  }
}

}  // namespace kindling
