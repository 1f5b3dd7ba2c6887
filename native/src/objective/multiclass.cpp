#include <algorithm>
#include <numeric>

#include "common/error.h"
#include "objective/families.h"
#include "objective/labels.h"
#include "objective/link.h"
#include "objective/row_objective.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

// The margins that give the classes these proportions. A millionth keeps an absent class finite.
std::vector<float> centred_log_shares(const std::vector<double>& weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  std::vector<float> margins(weights.size());
  if (total == 0) return margins;
  std::transform(weights.begin(), weights.end(), margins.begin(), [&](double weight) {
    return static_cast<float>(math::log(weight / total + 1e-6));
  });
  const double mean =
      std::accumulate(margins.begin(), margins.end(), 0.0) / static_cast<double>(margins.size());
  for (float& margin : margins) margin -= static_cast<float>(mean);
  return margins;
}

class MulticlassObjective final : public RowObjective {
 public:
  MulticlassObjective(int32_t classes, bool gives_class)
      : RowObjective(classes, {SoftmaxLoss{}, {}}), gives_class_(gives_class) {}

  void check(const Targets& targets) const override {
    check_labels(targets, 1, LabelDomain::classes(output_count()), name());
  }

  std::vector<float> estimate_base_scores(const Targets& targets,
                                          const Context& context) const override {
    const auto add_block = [&](int64_t begin, int64_t end, ExactSum* weights) {
      for (int64_t row = begin; row < end; ++row) {
        weights[static_cast<int32_t>(targets.labels[row])].add(targets.weight(row));
      }
    };
    const auto weights = sum_blocks(targets.rows, block_rows, output_count(), context, add_block);
    std::vector<double> totals(weights.size());
    std::transform(weights.begin(), weights.end(), totals.begin(),
                   [](const ExactSum& weight) { return weight.value(); });
    return centred_log_shares(totals);
  }

  // One number for all classes, such as XGBoost's old default of 0.5, makes them equally likely.
  std::vector<float> base_scores_for(std::vector<float> values) const override {
    if (std::equal(values.begin() + 1, values.end(), values.begin())) return values;
    for (const float value : values) {
      require(value >= 0 && value <= 1, "base_score holds ", value, ", but ", name(),
              " needs each class's probability, from 0 to 1.");
    }
    return centred_log_shares({values.begin(), values.end()});
  }

  float step_limit() const override { return longest_log_step; }

  std::vector<float> to_margins(Span<const float> base_scores) const override {
    return apply_link(Link::identity, base_scores, name());
  }

  Transform transform() const override {
    return gives_class_ ? Transform::likeliest_class : Transform::probabilities;
  }

 private:
  const char* name() const { return gives_class_ ? "multi:softmax" : "multi:softprob"; }

  bool gives_class_;
};

}  // namespace

std::unique_ptr<const Objective> make_multiclass(const KindlingObjective& parameters) {
  return std::make_unique<MulticlassObjective>(parameters.output_count,
                                               parameters.kind == KINDLING_OBJECTIVE_KIND_SOFTMAX);
}

}  // namespace kindling
