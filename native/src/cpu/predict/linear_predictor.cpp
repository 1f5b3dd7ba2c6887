#include "cpu/predict/linear_predictor.h"

#include <cmath>
#include <utility>
#include <vector>

#include "cpu/predict/finish_row.h"
#include "cpu/predict/threads.h"
#include "predict/linear.h"

namespace kindling {

void LinearPredictor::predict(const Request& request) const {
  constexpr int64_t block_rows = 256;
  const int64_t rows = request.batch().rows();
  if (rows <= block_rows) return predict_rows(request, 0, rows);
  const double terms = static_cast<double>(model_.feature_count()) * model_.output_count();
  ThreadPool pool(useful_threads(request, 50 + 4 * terms, block_rows));
  pool.run_blocks(rows, block_rows,
                  [&](int64_t begin, int64_t end, int32_t) { predict_rows(request, begin, end); });
}

void LinearPredictor::predict_rows(const Request& request, int64_t begin, int64_t end) const {
  const Batch& batch = request.batch();
  Scratch scratch(!batch.is_sparse() && batch.needs_scratch() ? batch.columns() : 0);
  std::vector<std::pair<int32_t, float>> entries;
  for (int64_t row = begin; row < end; ++row) {
    finish_row(model_, request, row, set_, [&](float* numbers) {
      LinearRow sum(model_, request, row, numbers);
      if (!batch.is_sparse()) {
        const float* values = batch.read_rows(row, row + 1, scratch.data());
        for (int64_t feature = 0; feature < batch.columns(); ++feature) {
          if (!std::isnan(values[feature])) sum.add(feature, values[feature]);
        }
        return sum.finish();
      }
      // Entries come in any order, and the sum must not depend on it.
      entries.clear();
      batch.for_each_entry(
          row, [&](int32_t feature, float value) { entries.emplace_back(feature, value); });
      std::sort(entries.begin(), entries.end());
      for (const auto& [feature, value] : entries) sum.add(feature, value);
      sum.finish();
    });
  }
}

}  // namespace kindling
