#include "cpu/predict/tree_predictor.h"

#include <limits>

#include "cpu/predict/explain.h"
#include "cpu/predict/finish_row.h"
#include "cpu/predict/threads.h"

namespace kindling {

TreePredictor::TreePredictor(const Model& model, InstructionSet set)
    : model_(model),
      set_(set),
      trees_(model.tree_pointers(), model.feature_count(), model.output_count(), set),
      tops_(TreeTops::build(trees_.forest(), set)) {}

void TreePredictor::predict(const Request& request) const {
  if (request.explains()) {
    explain(trees_.forest(), shap_.get(trees_.forest(), model_.trees()), shap_packs_, request,
            set_);
  } else if (request.batch().rows() < fewest_batch_rows) {
    for (int64_t row = 0; row < request.batch().rows(); ++row) predict_row(request, row);
  } else if (request.kind() == KINDLING_PREDICTION_KIND_LEAF) {
    predict_leaves(request);
  } else {
    predict_margins(request);
  }
}

// Too few rows to fill a register, so the trees fill it. No heap, no lock and no thread.
void TreePredictor::predict_row(const Request& request, int64_t row) const {
  const Batch& batch = request.batch();
  const NumberIndex& slots = trees_.forest().slots();
  if (!batch.is_sparse()) {
    Scratch scratch(batch.needs_scratch() ? batch.columns() : 0);
    const int32_t* features = trees_.forest().has_all_features() ? nullptr : slots.data();
    return score_row(request, row, {batch.read_rows(row, row + 1, scratch.data()), features});
  }
  Scratch scratch(slots.size());
  float* values = scratch.data();
  std::fill_n(values, slots.size(), std::numeric_limits<float>::quiet_NaN());
  batch.for_each_entry(row, [&](int32_t feature, float value) {
    if (const int32_t slot = slots.find(feature); slot >= 0) values[slot] = value;
  });
  score_row(request, row, {values, nullptr});
}

void TreePredictor::score_row(const Request& request, int64_t row, Row values) const {
  const RowScorer scorer{trees_.forest(), tops_.get(), request.trees(), values};
  if (request.kind() == KINDLING_PREDICTION_KIND_LEAF) {
    return scorer.find_leaves(request.output(row));
  }
  finish_row(model_, request, row, set_, [&](float* margins) {
    std::copy_n(request.base_margins(row), model_.output_count(), margins);
    scorer.add_margins(margins);
  });
}

void TreePredictor::predict_leaves(const Request& request) const {
  const Batch& batch = request.batch();
  const ScoringPlan plan = trees_.plan_walk(request.trees());
  ThreadPool pool(useful_threads(request, plan.cycles_per_row, plan.block_rows));
  std::vector<BlockScorer> scorers = make_scorers(plan, batch, pool.thread_count());
  pool.run_blocks(batch.rows(), plan.block_rows, [&](int64_t begin, int64_t end, int32_t thread) {
    scorers[thread].find_leaves(begin, end, request.output(begin));
  });
}

void TreePredictor::predict_margins(const Request& request) const {
  const Batch& batch = request.batch();
  const int32_t outputs = model_.output_count();
  const ScoringPlan plan = trees_.plan_margins(batch, request.trees());
  ThreadPool pool(useful_threads(request, plan.cycles_per_row, plan.block_rows));
  std::vector<BlockScorer> scorers = make_scorers(plan, batch, pool.thread_count());
  std::vector<Buffer<float>> scratch(pool.thread_count());
  pool.run_blocks(batch.rows(), plan.block_rows, [&](int64_t begin, int64_t end, int32_t thread) {
    const int64_t rows = end - begin;
    scratch[thread].ensure(2 * rows * outputs);
    const Planes<float> planes{scratch[thread].data(), rows, outputs};
    float* by_row = planes.data + planes.size();
    for (int32_t output = 0; output < outputs; ++output) {
      for (int64_t row = 0; row < rows; ++row) {
        planes[output][row] = request.base_margins(begin + row)[output];
      }
    }
    scorers[thread].add_margins(begin, end, planes);
    copy_to_rows(planes, by_row);
    if (request.kind() == KINDLING_PREDICTION_KIND_VALUE) {
      model_.objective().to_values(by_row, rows, set_);
    }
    std::copy_n(by_row, rows * request.width(), request.output(begin));
  });
}

}  // namespace kindling
