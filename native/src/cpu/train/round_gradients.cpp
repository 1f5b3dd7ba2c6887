#include "cpu/train/round_gradients.h"

#include "objective/row_objective.h"

namespace kindling {

RoundGradients::RoundGradients(const Targets& targets, Planes<const float> margins,
                               const BackendShape& shape, const Context& context)
    : targets_(targets), margins_(margins), shape_(shape), context_(context) {}

Planes<float> RoundGradients::stored(Buffer<float>& values) {
  values.ensure(margins_.size());
  return {values.data(), margins_.rows, margins_.count};
}

void RoundGradients::compute(const Objective& objective, RandomKey random) {
  const bool is_one_tree = shape_.outputs == 1 && shape_.parallel_trees == 1;
  unstored_ = is_one_tree ? objective.row_loss() : nullptr;
  if (unstored_ != nullptr) return;
  objective.compute_gradients(
      {targets_, margins_, stored(gradients_), stored(hessians_), random, shape_.first_row},
      context_);
}

void RoundGradients::set(Planes<const float> gradients, Planes<const float> hessians) {
  unstored_ = nullptr;
  std::copy_n(gradients.data, gradients.size(), stored(gradients_).data);
  std::copy_n(hessians.data, hessians.size(), stored(hessians_).data);
}

RoundGradients::Block RoundGradients::read(int32_t output, int64_t first_row, int64_t count,
                                           Scratch& scratch) const {
  if (unstored_ == nullptr) {
    const int64_t first = output * margins_.rows + first_row;
    return {gradients_.data() + first, hessians_.data() + first};
  }
  differentiate_rows(*unstored_, targets_, margins_, first_row, count, context_.instruction_set,
                     scratch.gradients.data(), scratch.hessians.data());
  return {scratch.gradients.data(), scratch.hessians.data()};
}

}  // namespace kindling
