#include "cpu/predict/explain.h"

#include <optional>

#include "cpu/predict/shap_row.h"
#include "cpu/predict/threads.h"
#include "predict/row_reader.h"
#include "predict/shap_output.h"

namespace kindling {
namespace {

// Enough to spread the cost of reading an edge, while a path's scratch still fits the L1 cache.
constexpr int32_t wide_lanes = 32;
// Fewer rows than these are quicker one at a time, in packs or by a walk of one lane.
constexpr int64_t fewest_unpacked_rows = 20;
constexpr int64_t fewest_wide_rows = 4;
// Interactions keep a sum for each pair of slots and lane. Beyond this many, one lane must do.
constexpr int64_t most_wide_sums = 1 << 24;

int64_t pair_count(const Forest& forest, const Request& request) {
  if (request.kind() != KINDLING_PREDICTION_KIND_INTERACTIONS) return 0;
  return int64_t{forest.slots().size()} * (forest.slots().size() - 1) / 2;
}

// One thread's memory for explaining up to Lanes rows at a time. With one, packs may replace the
// walk.
template <int32_t Lanes>
class Explainer {
 public:
  Explainer(const Forest& forest, const ShapForest& shap, const ShapPacks* packs,
            const Request& request)
      : forest_(forest),
        shap_(shap),
        request_(request),
        reader_(forest, request.batch()),
        means_(shap.means(forest, request.trees())),
        values_(int64_t{forest.slots().size()} * Lanes),
        levels_(shap.level_count()),
        points_(shap.level_count() * shap.point_count()),
        sums_(values_.size() + 1),
        pair_sums_(pair_count(forest, request) * Lanes) {
    if (packs != nullptr) packed_.emplace(forest, shap, *packs);
  }

  // Lanes past the last row keep earlier values, and their sums are not read.
  void run(int64_t begin, int64_t end, InstructionSet set) {
    const Rows rows = reader_.read(begin, end);
    for (int64_t lane = 0; lane < rows.count; ++lane) {
      for (int64_t slot = 0; slot < rows.width; ++slot) {
        values_[slot * Lanes + lane] = rows[lane][slot];
      }
    }
    std::fill(request_.output(begin), request_.output(end), 0.0F);
    for (int32_t output = 0; output < forest_.output_count(); ++output) {
      add_trees(output, set);
      for (int64_t row = begin; row < end; ++row) write(row, row - begin, output);
    }
  }

 private:
  void add_trees(int32_t output, InstructionSet set) {
    std::fill(sums_.begin(), sums_.end(), 0.0);
    if (packed_)
      return packed_->add_trees(request_.trees(), output, values_.data(), sums_.data(), set);
    std::fill(pair_sums_.begin(), pair_sums_.end(), 0.0);
    const auto walk_trees = [&] {
      ShapWalk<Lanes> walk{
          forest_.view(), shap_.view(),
          values_.data(), levels_.data(),
          points_.data(), {sums_.data(), pair_sums_.empty() ? nullptr : pair_sums_.data()}};
      for (int64_t index = request_.trees().begin; index < request_.trees().end; ++index) {
        const int32_t component = output - forest_.trees()[index].output;
        if (component >= 0 && component < forest_.trees()[index].leaf_size)
          walk.add_tree(index, component);
      }
    };
    if constexpr (Lanes == 1) {
      walk_trees();
    } else {
      run_vectorised(set, walk_trees);
    }
  }

  void write(int64_t row, int64_t lane, int32_t output) const {
    const ShapOutput result{
        forest_.slots().data(),
        forest_.slots().size(),
        forest_.feature_count(),
        request_.kind() == KINDLING_PREDICTION_KIND_INTERACTIONS,
        values_.empty() ? nullptr : &sums_[lane],
        pair_sums_.empty() ? nullptr : &pair_sums_[lane],
        Lanes,
        request_.output(row) + output * (request_.width() / forest_.output_count())};
    for (int32_t slot = 0; slot < result.slot_count; ++slot) result.write_slot(slot);
    result.write_bias(request_.base_margins(row)[output] + means_[output]);
  }

  const Forest& forest_;
  const ShapForest& shap_;
  const Request& request_;
  RowReader reader_;
  std::vector<double> means_;
  std::vector<float> values_;
  std::vector<ShapLevel<Lanes>> levels_;
  std::vector<ShapPoint<Lanes>> points_;
  std::vector<double> sums_;
  std::vector<double> pair_sums_;
  std::optional<ShapRow> packed_;
};

template <int32_t Lanes>
void explain_with(const Forest& forest, const ShapForest& shap, const ShapPacks* packs,
                  const Request& request, InstructionSet set) {
  const double cycles_per_row = (Lanes > 1          ? 1.0
                                 : packs != nullptr ? 2.0
                                                    : 10.0) *
                                shap.point_count() *
                                static_cast<double>(forest.node_count(request.trees()));
  ThreadPool pool(useful_threads(request, cycles_per_row, Lanes));
  std::vector<Explainer<Lanes>> explainers;
  explainers.reserve(pool.thread_count());
  while (size_of(explainers) < pool.thread_count())
    explainers.emplace_back(forest, shap, packs, request);
  pool.run_blocks(request.batch().rows(), Lanes, [&](int64_t begin, int64_t end, int32_t thread) {
    explainers[thread].run(begin, end, set);
  });
}

}  // namespace

void explain(const Forest& forest, const ShapForest& shap, const Lazy<ShapPacks>& packs,
             const Request& request, InstructionSet set) {
  shap.check(request.trees());
  const int64_t rows = request.batch().rows();
  if (rows == 0) return;
  if (rows < fewest_unpacked_rows && request.kind() == KINDLING_PREDICTION_KIND_CONTRIBUTIONS) {
    const ShapPacks& built = packs.get(forest, shap);
    if (built.fits) return explain_with<1>(forest, shap, &built, request, set);
  }
  if (rows >= fewest_wide_rows && pair_count(forest, request) <= most_wide_sums / wide_lanes) {
    explain_with<wide_lanes>(forest, shap, nullptr, request, set);
  } else {
    explain_with<1>(forest, shap, nullptr, request, set);
  }
}

}  // namespace kindling
