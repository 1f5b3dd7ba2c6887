#pragma once

#include <memory>

#include "common/instruction_set.h"
#include "predict/predictor.h"

namespace kindling {

// The model must outlive its predictor.
std::unique_ptr<const Predictor> make_cpu_predictor(const Model& model, InstructionSet set);

}  // namespace kindling
