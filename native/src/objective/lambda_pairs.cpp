#include "objective/lambda_pairs.h"

#include <algorithm>
#include <array>

namespace kindling {

void LambdaPairs::start(Span<const float> margins, const float* labels) {
  order_ = margin_sorter_.descending(margins);
  constexpr int64_t arrays = 9;
  const int64_t padded = (size() + pair_lanes - 1) / pair_lanes * pair_lanes;
  storage_.ensure(arrays * padded);
  std::fill_n(storage_.data(), arrays * padded, 0.0F);
  const auto array = [&](int64_t index) { return storage_.data() + index * padded; };
  ranked_ = {size(), array(0), array(1), array(2), array(3)};
  tables_[0] = array(4);
  tables_[1] = array(5);
  gradients_ = array(6);
  hessians_ = array(7);
  lambdas_ = array(8);

  for (int64_t rank = 0; rank < size(); ++rank) {
    ranked_.scores[rank] = margins[order_[rank]];
    ranked_.labels[rank] = labels[order_[rank]];
  }
  run_vectorised(set_, [padded, ranked = ranked_] {
    for (int64_t rank = 0; rank < padded; ++rank) ranked.find_strength(rank);
  });
}

// The top ranks have few grades, so a pass for each of those costs less than a sort.
void LambdaPairs::list_best_labels() {
  const Span<const float> labels(ranked_.labels, size());
  const int64_t top = loss_.top_ranks(size());
  best_labels_.resize(top);
  if (loss_.sampled) {
    for (int64_t place = 0; place < top; ++place) best_labels_[place] = labels[by_label_[place]];
    return;
  }
  run_vectorised(set_, [labels, top, best = best_labels_.data()] {
    uint32_t next_key = 0;
    for (int64_t listed = 0; listed < top; ++next_key) {
      // The keys that are already listed wrap around, to gaps that are never the least.
      uint32_t gap = UINT32_MAX;
      for (const float label : labels)
        gap = std::min(gap, math::to_descending_key(label) - next_key);
      next_key += gap;
      const float grade = math::from_sort_key(~next_key);
      uint32_t count = 0;
      for (const float label : labels) count += label == grade ? 1 : 0;
      std::fill(best + listed, best + std::min(listed + count, top), grade);
      listed += count;
    }
  });
}

template <typename Use>
void LambdaPairs::with_swap_change(const Use& use) {
  if (loss_.metric == RankingLoss::Metric::none) return use(PairwiseChange{});
  if (loss_.metric == RankingLoss::Metric::map) {
    MapChange change{tables_[0], tables_[1], 0};
    change.tabulate(ranked_.labels, size());
    if (change.share != 0) use(change);
    return;
  }
  list_best_labels();
  const double ideal = gains_.ideal(best_labels_.data(), size_of(best_labels_));
  if (ideal == 0) return;
  const NdcgChange change{tables_[0], tables_[1]};
  for (int64_t rank = 0; rank < size(); ++rank)
    change.tabulate(rank, ranked_.labels[rank], gains_, 1 / ideal);
  use(change);
}

template <typename Formula>
void LambdaPairs::add_top_pairs(Formula formula) {
  run_vectorised(set_, [formula, gradients = gradients_, hessians = hessians_, lambdas = lambdas_,
                        size = size(), top = loss_.top_ranks(size())] {
    for (int64_t above = 0; above < top; ++above) {
      std::array<float, pair_lanes> own_gradients{};
      std::array<float, pair_lanes> own_hessians{};
      for (int64_t first = (above + 1) / pair_lanes * pair_lanes; first < size;
           first += pair_lanes) {
        // The lanes outside these add zeros, which costs less than a scalar remainder.
        const auto begin = static_cast<int32_t>(std::max<int64_t>(above + 1 - first, 0));
        const auto end = static_cast<int32_t>(std::min<int64_t>(size - first, pair_lanes));
        KINDLING_INDEPENDENT
        for (int32_t lane = 0; lane < pair_lanes; ++lane) {
          const int64_t below = first + lane;
          const bool is_pair = (lane >= begin) & (lane < end);
          const Derivatives pair = formula(above, below);
          const float gradient = zero_unless(is_pair, pair.gradient);
          const float hessian = zero_unless(is_pair, pair.hessian);
          own_gradients[lane] += gradient;
          own_hessians[lane] += hessian;
          gradients[below] -= gradient;
          hessians[below] += hessian;
          lambdas[below] += math::abs(gradient);
        }
      }
      const Derivatives own = add_up_lanes([&](int32_t lane) {
        return Derivatives{own_gradients[lane], own_hessians[lane]};
      });
      gradients[above] += own.gradient;
      hessians[above] += own.hessian;
    }
  });
}

void LambdaPairs::add_pairs(RandomKey random, int64_t first_row) {
  if (loss_.sampled) by_label_ = label_sorter_.descending({ranked_.labels, size()});
  with_swap_change([&](auto swap_change) {
    const auto formula = loss_.pair_formula(ranked_, swap_change);
    if (!loss_.sampled) return add_top_pairs(formula);
    loss_.add_sampled_pairs(
        formula, [&](uint32_t index) { return by_label_[index]; },
        [&](uint32_t rank) { return random.with(first_row + order_[rank]); }, gradients_,
        hessians_);
  });
}

void LambdaPairs::finish(float weight, float weight_normalizer, float* gradients,
                         float* hessians) const {
  const QueryScale scale{loss_.lambda_normalizer(lambdas_, size()), weight, weight_normalizer};
  for (int64_t rank = 0; rank < size(); ++rank) {
    gradients[order_[rank]] = scale(gradients_[rank]);
    hessians[order_[rank]] = scale(hessians_[rank]);
  }
}

}  // namespace kindling
