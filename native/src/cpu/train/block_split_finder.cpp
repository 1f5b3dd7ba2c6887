#include "cpu/train/block_split_finder.h"

#include "cpu/train/feature_runs.h"

namespace kindling {
namespace {

// A block's 256 KiB of sums fit the second-level cache.
constexpr int64_t block_sums = 1 << 14;

// Whole histograms of under 8 MiB cost little, and so do those of many rows for each bin.
constexpr int64_t fewest_histogram_sums = 1 << 19;
constexpr int64_t most_cells_for_a_slot = 4;

}  // namespace

bool BlockSplitFinder::suits(const BinnedMatrix& matrix, int64_t rows, int32_t outputs,
                             const Context& context) {
  const int64_t slots = matrix.slot_count();
  return context.communicator.size() == 1 && slots * outputs >= fewest_histogram_sums &&
         rows * matrix.cuts().feature_count() <= most_cells_for_a_slot * slots;
}

BlockSplitFinder::BlockSplitFinder(const BinnedMatrix& matrix, const RowPartition& partition,
                                   const TreeGradients& gradients, int32_t outputs,
                                   const Context& context)
    : matrix_(matrix),
      partition_(partition),
      gradients_(gradients),
      outputs_(outputs),
      context_(context),
      block_starts_(divide_features(matrix.first_slots(), 0, matrix.cuts().feature_count(),
                                    int64_t{outputs} * matrix.slot_count() / block_sums + 1)),
      thread_states_(context.executor.thread_count()) {}

void BlockSplitFinder::find(Span<const HistogramTask> tasks, const SplitRules& rules) {
  std::vector<Node> nodes;
  for (const HistogramTask& task : tasks) {
    nodes.push_back(gather(task.built));
    if (task.has_sibling) nodes.push_back(gather(task.sibling));
  }

  const int64_t blocks = size_of(block_starts_) - 1;
  std::vector<Split> bests(nodes.size() * blocks);
  context_.executor.run(size_of(bests), [&](int64_t index, int32_t thread) {
    search_block(nodes[index / blocks], index % blocks, rules, thread, bests[index]);
  });
  for (int64_t index = 0; index < size_of(bests); ++index) {
    Split& best = *nodes[index / blocks].query->best;
    if (index % blocks == 0 || bests[index].gain > best.gain) best = std::move(bests[index]);
  }
}

BlockSplitFinder::Node BlockSplitFinder::gather(const SplitQuery& query) const {
  Node node{&query, std::vector<uint32_t>(partition_.sampled_count(query.node)), {}};
  partition_.copy_sampled(query.node, 0, size_of(node.rows), node.rows.data());
  for (int32_t output = 0; output < outputs_; ++output) {
    for (const uint32_t row : node.rows) {
      node.pairs.push_back(gradients_.is_narrow() ? unpack(gradients_.packed(output)[row])
                                                  : gradients_.wide(output)[row]);
    }
  }
  return node;
}

void BlockSplitFinder::search_block(const Node& node, int64_t block, const SplitRules& rules,
                                    int32_t thread, Split& best) {
  const Span<const int32_t> first_slots = matrix_.first_slots();
  std::unique_ptr<ThreadState>& state = thread_states_[thread];
  if (!state) {
    state = std::make_unique<ThreadState>(
        ThreadState{{matrix_.cuts(), first_slots, outputs_, context_.instruction_set}, {}});
  }

  const int32_t first = block_starts_[block];
  const int32_t end = block_starts_[block + 1];
  const Span<const int32_t> features = features_between(node.query->features, first, end);
  const int32_t plane_size = first_slots[end] - first_slots[first] + 1;  // for the last's missing
  state->sums.ensure(int64_t{outputs_} * plane_size);
  for (int64_t output = 0; output < outputs_; ++output) {
    GradientSum* plane = state->sums.data() + output * plane_size;
    for (const int32_t feature : features) {
      sum_feature(feature, node.rows, node.pairs.data() + output * size_of(node.rows),
                  plane + (first_slots[feature] - first_slots[first]));
    }
  }
  state->search.find(*node.query, features, {state->sums.data(), first_slots[first], plane_size},
                     rules, best);
}

// The missing values go to the slot after the bins, which the next feature then clears.
void BlockSplitFinder::sum_feature(int32_t feature, Span<const uint32_t> rows,
                                   const GradientSum* pairs, GradientSum* bins) const {
  const Cuts& cuts = matrix_.cuts();
  std::fill_n(bins, cuts.bin_count(feature) + 1, GradientSum{});
  if (cuts.code_count(feature) <= 1) return;  // it cannot be split, and may have no column

  const Decoding* decoding = matrix_.decoding(feature);
  std::visit(
      [&](const auto column) {
        for (int64_t index = 0; index < rows.size(); ++index) {
          const uint32_t code = column(rows[index]);
          bins[decoding == nullptr ? code : (*decoding)[code]] += pairs[index];
        }
      },
      matrix_.column(feature));
}

}  // namespace kindling
