#pragma once

#include "common/instruction_set.h"
#include "predict/predictor.h"
#include "predict/shap_forest.h"

namespace kindling {

// Answers a request for contributions or interactions.
void explain(const Forest& forest, const ShapForest& shap, const Request& request,
             InstructionSet set);

}  // namespace kindling
