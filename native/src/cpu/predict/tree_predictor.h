#pragma once

#include "cpu/predict/cpu_forest.h"
#include "cpu/predict/row_scorer.h"
#include "cpu/predict/shap_packs.h"
#include "predict/predictor.h"

namespace kindling {

class TreePredictor final : public Predictor {
 public:
  TreePredictor(const Model& model, InstructionSet set);

  void predict(const Request& request) const override;

 private:
  void predict_row(const Request& request, int64_t row) const;
  void score_row(const Request& request, int64_t row, Row values) const;
  void predict_leaves(const Request& request) const;
  void predict_margins(const Request& request) const;

  const Model& model_;
  InstructionSet set_;
  CpuForest trees_;
  std::unique_ptr<const TreeTops> tops_;  // not lazy, since one row must not allocate
  Lazy<ShapForest> shap_;
  Lazy<ShapPacks> shap_packs_;
};

}  // namespace kindling
