#pragma once

#include <vector>

#include "common/planes.h"
#include "math/sampling.h"
#include "objective/objective.h"
#include "objective/residuals.h"
#include "tree/margins.h"
#include "tree/split.h"

namespace kindling {

// What stays fixed for a backend's life.
struct BackendShape {
  int32_t outputs;    // margins a row
  int32_t leaf_size;  // margins a tree
  int64_t first_row;  // of this worker, among all workers' rows
  int64_t max_leaves = INT32_MAX;
  int32_t parallel_trees = 1;
};

// The margins that one tree serves: one, or all of them for vector leaves.
struct OutputRange {
  int32_t first;
  int32_t count;
};

// A split that the tree has taken. The right child is left_child + 1.
struct NodeSplit {
  int32_t node;
  int32_t left_child;
  const Split* split;
  bool left_is_smaller;  // a guess from the hessians, which `partition` may correct
};

// Where the rows of a grown tree are.
struct Leaves {
  Span<const int32_t> partitioned;
  Span<const NodeSplit> last_splits;  // whose children are leaves, and were not worth a partition
};

// The histograms of one or two siblings. A backend keeps histograms in numbered buffers, and the
// grower decides what each holds.
struct HistogramTask {
  SplitQuery built;  // summed from the node's rows into its buffer
  bool has_sibling;
  SplitQuery sibling;  // its buffer holds the parent's histogram, from which built's is subtracted
};

// The steps of growing a tree that touch every row, for one device. Every number that it returns
// covers this worker's rows alone, except that find_splits sums over all workers.
class TreeBackend {
 public:
  virtual ~TreeBackend() = default;

  // For gradient-based sampling: adds one for each row to its importance_bucket.
  virtual void count_importances(OutputRange outputs, Span<int64_t> counts) = 0;

  // Puts every row in node 0, and counts the gradients as the sampling has scaled them.
  virtual ExponentHistogram start_tree(OutputRange outputs, const RowSampling& sampling) = 0;

  // Makes those gradients integers, and gives their total for each output.
  virtual void quantise(const GradientScale& scale, Span<GradientSum> totals) = 0;

  // How many histograms may be held at once: at least 4, and the same on all workers.
  virtual int32_t histogram_capacity() const = 0;

  // Fills each query's `best`. What its buffer holds, if anything, is the backend's own affair.
  virtual void find_splits(Span<const HistogramTask> tasks, const SplitRules& rules) = 0;

  // Moves the rows of distinct nodes to their children.
  virtual void partition(Span<NodeSplit> splits) = 0;

  // To refit leaves. The first gives each row the group of its leaf, as a whole number, for the
  // passes of the second.
  virtual void group_rows(const Leaves& leaves, Span<const float> groups) = 0;
  virtual std::vector<int64_t> reduce_residuals(int32_t output, const ResidualPass& pass,
                                                GroupedResiduals::Keys keys) = 0;

  // Adds leaf_values[leaf * outputs.count + output] to each row's margins.
  virtual void finish_tree(const Leaves& leaves, Span<const float> leaf_values) = 0;
};

// Holds this worker's binned rows, margins and gradients on one device. All give the same bits.
class Backend {
 public:
  virtual ~Backend() = default;

  virtual Margins& margins() = 0;

  // Once a round, one of these.
  virtual void compute_gradients(const Objective& objective, RandomKey random) = 0;
  virtual void set_gradients(Planes<const float> gradients, Planes<const float> hessians) = 0;

  // Once a round if leaves are refitted, so that all its trees fit the same residuals.
  virtual void find_residuals() = 0;

  // Either one, or one for each of the context's threads. Those use no other thread, and may grow
  // the trees of different outputs at once.
  virtual std::vector<TreeBackend*> tree_backends() = 0;
};

}  // namespace kindling
