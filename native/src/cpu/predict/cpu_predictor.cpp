#include "cpu/predict/cpu_predictor.h"

#include "cpu/predict/linear_predictor.h"
#include "cpu/predict/tree_predictor.h"

namespace kindling {

std::unique_ptr<const Predictor> make_cpu_predictor(const Model& model, InstructionSet set) {
  if (model.is_linear()) return std::make_unique<LinearPredictor>(model, set);
  return std::make_unique<TreePredictor>(model, set);
}

}  // namespace kindling
