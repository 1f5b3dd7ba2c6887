#pragma once

#include "common/instruction_set.h"
#include "predict/predictor.h"

namespace kindling {

class LinearPredictor final : public Predictor {
 public:
  LinearPredictor(const Model& model, InstructionSet set) : model_(model), set_(set) {}

  void predict(const Request& request) const override;

 private:
  void predict_rows(const Request& request, int64_t begin, int64_t end) const;

  const Model& model_;
  InstructionSet set_;
};

}  // namespace kindling
