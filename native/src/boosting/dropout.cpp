#include "boosting/dropout.h"

#include "common/error.h"

namespace kindling {

Dropout::Dropout(const KindlingDropoutOptions& options) : options_(options) {
  require(options.rate >= 0 && options.rate <= 1, "rate_drop is ", options.rate,
          ", but it must be from 0 to 1.");
  require(options.skip >= 0 && options.skip <= 1, "skip_drop is ", options.skip,
          ", but it must be from 0 to 1.");
}

std::vector<int64_t> Dropout::choose(Span<const Tree> trees, int64_t first,
                                     RandomKey random) const {
  const int64_t count = trees.size() - first;
  if (!is_enabled() || count == 0 || random.uniform(count) < options_.skip) return {};

  const auto odds = [&](int64_t index) {
    return options_.weighted != 0 ? trees[first + index].weight : 1;
  };
  double total = 0;
  for (int64_t index = 0; index < count; ++index) total += odds(index);

  std::vector<int64_t> dropped;
  for (int64_t index = 0; index < count; ++index) {
    const double probability = options_.rate * static_cast<double>(count) * odds(index) / total;
    if (random.uniform(index) < probability) dropped.push_back(first + index);
  }
  if (!dropped.empty() || options_.at_least_one == 0) return dropped;

  int64_t index = 0;
  for (double rest = random.uniform(count + 1) * total; index + 1 < count && rest >= odds(index);) {
    rest -= odds(index++);
  }
  return {first + index};
}

// With k dropped trees, a new tree weighs 1 / (k + eta), and the dropped shrink by k / (k + eta).
// To normalise by forest is to count them all as one.
void Dropout::share_weight(Span<const int64_t> dropped, float learning_rate, Span<Tree> old_trees,
                           Span<Tree> new_trees) const {
  if (dropped.empty()) return;
  const float count = options_.normalize_forest != 0 ? 1 : static_cast<float>(dropped.size());
  for (const int64_t index : dropped) old_trees[index].weight *= count / (count + learning_rate);
  for (Tree& tree : new_trees) tree.weight = 1 / (count + learning_rate);
}

}  // namespace kindling
