#include "cpu/score/binned_validation.h"

namespace kindling {

BinnedValidation::BinnedValidation(const Source& source, std::shared_ptr<const Cuts> cuts,
                                   Planes<float> margins, const Context& context)
    : cuts_(std::move(cuts)),
      rows_(code_rows(source, *cuts_, context)),
      margins_(margins),
      executor_(context.executor) {
  routers_.reserve(executor_.thread_count());
  while (size_of(routers_) < executor_.thread_count()) {
    routers_.emplace_back(*rows_, margins, context.instruction_set);
  }
}

bool BinnedValidation::add_trees(Span<const Tree* const> trees) {
  std::vector<std::optional<CodedTree>> coded(trees.size());
  executor_.run(trees.size(), [&](int64_t index, int32_t) {
    coded[index] = CodedTree::of(*trees[index], *cuts_, *rows_);
  });

  // A margin takes its trees in order, but those of different outputs can be added side by side.
  const bool has_vector_leaves =
      std::any_of(trees.begin(), trees.end(), [](const Tree* tree) { return tree->leaf_size > 1; });
  std::vector<std::vector<const CodedTree*>> sequences(has_vector_leaves ? 1 : margins_.count);
  for (const std::optional<CodedTree>& tree : coded) {
    if (!tree) return false;
    sequences[has_vector_leaves ? 0 : tree->output].push_back(&*tree);
  }

  const int64_t pages = (margins_.rows + rows_->page_rows() - 1) / rows_->page_rows();
  executor_.run(pages * size_of(sequences), [&](int64_t task, int32_t thread) {
    for (const CodedTree* tree : sequences[task % size_of(sequences)]) {
      routers_[thread].add_tree(*tree, task / size_of(sequences));
    }
  });
  return true;
}

}  // namespace kindling
