#include <algorithm>
#include <numeric>

#include "objective/families.h"
#include "objective/labels.h"
#include "objective/link.h"
#include "objective/row_objective.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

void to_classes(float* margins, int64_t rows, int32_t classes) {
  for (int64_t row = 0; row < rows; ++row) {
    const float* first = margins + row * classes;
    margins[row] = static_cast<float>(std::max_element(first, first + classes) - first);
  }
}

// The exponentials of all rows are taken in one loop, which vectorises however few the classes.
void to_probabilities(float* margins, int64_t rows, int32_t classes, InstructionSet set) {
  for (int64_t row = 0; row < rows; ++row) {
    const Span<float> values(margins + row * classes, classes);
    float largest = values[0];
    for (const float margin : values) largest = math::max(largest, margin);
    for (float& margin : values) margin -= largest;
  }
  apply_inverse(Link::log, {margins, rows * classes}, set);
  for (int64_t row = 0; row < rows; ++row) {
    const Span<float> values(margins + row * classes, classes);
    const auto total = static_cast<float>(std::accumulate(values.begin(), values.end(), 0.0));
    for (float& odds : values) odds = math::canonical(odds / total);
  }
}

class MulticlassObjective final : public RowObjective {
 public:
  MulticlassObjective(int32_t classes, bool gives_class)
      : RowObjective(classes, {SoftmaxLoss{}, {}}), gives_class_(gives_class) {}

  void check(const Targets& targets) const override {
    check_labels(targets, 1, LabelDomain::classes(output_count()), name());
  }

  // The logs of the classes' shares, centred. A millionth keeps an absent class finite.
  std::vector<float> estimate_base_scores(const Targets& targets,
                                          const Context& context) const override {
    const auto add_block = [&](int64_t begin, int64_t end, ExactSum* weights) {
      for (int64_t row = begin; row < end; ++row) {
        weights[static_cast<int32_t>(targets.labels[row])].add(targets.weight(row));
      }
    };
    const auto weights = sum_blocks(targets.rows, block_rows, output_count(), context, add_block);
    double total = 0;
    for (const ExactSum& weight : weights) total += weight.value();

    std::vector<float> scores(output_count());
    if (total == 0) return scores;
    std::transform(weights.begin(), weights.end(), scores.begin(), [&](const ExactSum& weight) {
      return static_cast<float>(math::log(weight.value() / total + 1e-6));
    });
    const double mean = std::accumulate(scores.begin(), scores.end(), 0.0) / output_count();
    for (float& score : scores) score -= static_cast<float>(mean);
    return scores;
  }

  std::vector<float> to_margins(Span<const float> base_scores) const override {
    return apply_link(Link::identity, base_scores, name());
  }

  int32_t value_count() const override { return gives_class_ ? 1 : output_count(); }

  void to_values(float* margins, int64_t rows, InstructionSet set) const override {
    if (gives_class_) {
      to_classes(margins, rows, output_count());
    } else {
      to_probabilities(margins, rows, output_count(), set);
    }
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
