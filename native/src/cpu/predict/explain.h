#pragma once

#include "common/instruction_set.h"
#include "common/lazy.h"
#include "cpu/predict/shap_packs.h"
#include "predict/predictor.h"

namespace kindling {

// Answers a request for contributions or interactions. A request of few rows may build the packs.
void explain(const Forest& forest, const ShapForest& shap, const Lazy<ShapPacks>& packs,
             const Request& request, InstructionSet set);

}  // namespace kindling
