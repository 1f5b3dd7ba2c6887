#pragma once

#include <algorithm>

#include "cpu/predict/scratch.h"
#include "predict/predictor.h"

namespace kindling {

// Has compute(numbers) write one row's prediction, with margins for values, and applies the link.
// Only softmax has more margins than the output has room for.
template <typename Compute>
void finish_row(const Model& model, const Request& request, int64_t row, InstructionSet set,
                const Compute& compute) {
  float* output = request.output(row);
  const bool linked = request.kind() == KINDLING_PREDICTION_KIND_VALUE;
  const bool fits = !linked || request.width() == model.output_count();
  Scratch scratch(fits ? 0 : model.output_count());
  float* numbers = fits ? output : scratch.data();
  compute(numbers);
  if (linked) model.objective().to_values(numbers, 1, set);
  if (!fits) std::copy_n(numbers, request.width(), output);
}

}  // namespace kindling
