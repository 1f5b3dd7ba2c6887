#include "cpu/train/cpu_backend.h"

#include <deque>

#include "cpu/train/cpu_tree_backend.h"
#include "tree/histogram_buffers.h"

namespace kindling {
namespace {

// Whether a thread should take a whole tree, rather than a part of each.
//
// Sharing a tree costs its threads some of their work and a wait at each level. Taking whole trees
// leaves threads idle unless the trees divide among them, and each needs memory of its own.
bool grows_side_by_side(const BinnedMatrix& matrix, int64_t rows, const BackendShape& shape,
                        const Context& context) {
  const int64_t trees = shape.outputs / shape.leaf_size;
  const int64_t threads = context.executor.thread_count();
  if (trees == 1 || threads == 1 || context.communicator.size() > 1) return false;

  constexpr double affordable_bytes = 128 << 20;  // for all the threads
  constexpr int64_t bytes_per_row = 32;
  const int64_t histograms =
      std::min<int64_t>(shape.max_leaves / 2 + 1, affordable_histograms(matrix.slot_count()));
  const auto bytes = static_cast<double>(rows * bytes_per_row + histograms * matrix.slot_count() *
                                                                    int64_t{sizeof(GradientSum)});
  if (bytes * static_cast<double>(threads) > affordable_bytes) return false;

  constexpr double sharing_overhead = 1.15;
  constexpr double cells_for_the_waits = 1 << 17;
  const double cells = static_cast<double>(rows) * matrix.cuts().entries_per_row();
  const int64_t turns = (trees + threads - 1) / threads;
  const double shared = cells * sharing_overhead / static_cast<double>(threads);
  return cells * static_cast<double>(turns) <
         (shared + cells_for_the_waits) * static_cast<double>(trees);
}

class CpuBackend final : public Backend {
 public:
  CpuBackend(std::shared_ptr<const BinnedMatrix> matrix, std::unique_ptr<Margins> margins,
             Planes<float> margin_planes, const Targets& targets, const BackendShape& shape,
             const Context& context)
      : matrix_(std::move(matrix)),
        layout_(matrix_->cuts(), matrix_->slot_order(), matrix_->first_slots(), shape.leaf_size,
                matrix_->is_sparse() ? 0 : codes_in_byte),
        margins_(std::move(margins)),
        targets_(targets),
        context_(context),
        one_thread_{caller_, context.communicator, context.instruction_set},
        round_{margin_planes, {targets, margin_planes, shape, context}, {}} {
    const bool side_by_side = grows_side_by_side(*matrix_, targets.rows, shape, context);
    do {
      trees_.emplace_back(*matrix_, layout_, targets, round_, shape,
                          side_by_side ? one_thread_ : context);
    } while (side_by_side && size_of(trees_) < context.executor.thread_count());
  }

  Margins& margins() override { return *margins_; }

  void compute_gradients(const Objective& objective, RandomKey random) override {
    round_.gradients.compute(objective, random);
  }

  void set_gradients(Planes<const float> gradients, Planes<const float> hessians) override {
    round_.gradients.set(gradients, hessians);
  }

  void find_residuals() override {
    const Planes<float> margins = round_.margins;
    round_.residuals.ensure(margins.size());
    kindling::find_residuals(targets_, margins,
                             {round_.residuals.data(), margins.rows, margins.count},
                             context_.executor);
  }

  std::vector<TreeBackend*> tree_backends() override {
    std::vector<TreeBackend*> backends;
    backends.reserve(trees_.size());
    for (CpuTreeBackend& tree : trees_) backends.push_back(&tree);
    return backends;
  }

 private:
  std::shared_ptr<const BinnedMatrix> matrix_;
  HistogramLayout layout_;
  std::unique_ptr<Margins> margins_;
  const Targets& targets_;
  const Context& context_;
  CallingThread caller_;
  Context one_thread_;
  RoundState round_;
  std::deque<CpuTreeBackend> trees_;
};

}  // namespace

std::unique_ptr<Backend> make_cpu_backend(std::shared_ptr<const BinnedMatrix> matrix,
                                          std::unique_ptr<Margins> margins, Planes<float> planes,
                                          const Targets& targets, const BackendShape& shape,
                                          const Context& context) {
  return std::make_unique<CpuBackend>(std::move(matrix), std::move(margins), planes, targets, shape,
                                      context);
}

}  // namespace kindling
