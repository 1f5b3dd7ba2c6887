#include "common/error.h"
#include "objective/families.h"
#include "objective/labels.h"
#include "objective/lambda_pairs.h"
#include "objective/link.h"
#include "objective/row_sums.h"

namespace kindling {
namespace {

// Gives use(swap_change) the change in a query's NDCG when two ranks swap.
template <typename Use>
void with_ndcg_change(const std::vector<float>& labels, const DiscountedGain& measure,
                      const Use& use) {
  const double ideal = measure.ideal(labels);
  if (ideal == 0) return;
  std::vector<double> shares(labels.size());
  for (size_t rank = 0; rank < labels.size(); ++rank) {
    shares[rank] = measure.gain(labels[rank]) / ideal;
  }
  use([gains = shares.data(), discounts = measure.discounts()](int64_t above, int64_t below) {
    return (gains[above] - gains[below]) * (discounts[above] - discounts[below]);
  });
}

// The same for average precision. The relevant document of the two trades its precision at one rank
// for that at the other, and each relevant document between them gains or loses 1 / its position.
template <typename Use>
void with_map_change(const std::vector<float>& labels, const Use& use) {
  std::vector<double> as_above(labels.size());
  std::vector<double> as_below(labels.size());
  double hits = 0;
  double reciprocals = 0;
  for (size_t rank = 0; rank < labels.size(); ++rank) {
    const auto position = static_cast<double>(rank + 1);
    as_below[rank] = (hits + labels[rank]) / position - reciprocals;
    reciprocals += labels[rank] / position;
    as_above[rank] = (hits + 1) / position - reciprocals;
    hits += labels[rank];
  }
  if (hits == 0) return;
  use([upper = as_above.data(), lower = as_below.data(), share = 1 / hits](
          int64_t above, int64_t below) { return (upper[above] - lower[below]) * share; });
}

// One over the mean weight of the queries that have any.
float weight_normalizer(const std::vector<Query>& queries, const Context& context) {
  const auto add_block = [&](int64_t begin, int64_t end, ExactSum* sums) {
    for (int64_t index = begin; index < end; ++index) {
      sums[0].add(queries[index].weight != 0 ? 1 : 0);
      sums[1].add(queries[index].weight);
    }
  };
  const auto sums = sum_blocks(size_of(queries), block_rows, 2, context, add_block);
  return static_cast<float>(sums[0].value() / sums[1].value());
}

class RankingObjective final : public Objective {
 public:
  explicit RankingObjective(const KindlingObjective& parameters)
      : parameters_(parameters), gains_(parameters) {}

  int32_t output_count() const override { return 1; }

  void check(const Targets& targets) const override {
    const LabelDomain domain = is_ndcg()  ? gains_.domain()
                               : is_map() ? LabelDomain::binary()
                                          : LabelDomain::finite();
    check_labels(targets, 1, domain, name());
  }

  // Only differences between margins matter.
  std::vector<float> estimate_base_scores(const Targets&, const Context&) const override {
    return {0.0F};
  }

  std::vector<float> to_margins(Span<const float> base_scores) const override {
    return apply_link(Link::identity, base_scores, name());
  }

  void compute_gradients(const GradientRequest& request, const Context& context) const override {
    const Targets& targets = request.targets;
    const std::vector<Query> queries = find_queries(targets, context.communicator, name());
    const float normalizer = weight_normalizer(queries, context);
    const DiscountedGain measure(queries, gains_,
                                 is_sampled() ? INT64_MAX : parameters_.pairs_per_sample);
    const auto run_block = [&](int64_t begin, int64_t end, int32_t) {
      LambdaPairs pairs;
      for (int64_t index = begin; index < end; ++index) {
        const Query& query = queries[index];
        const int64_t first = query.first_row;
        pairs.start({request.margins.data + first, query.size}, targets.labels.data() + first,
                    parameters_.normalize_scores != 0);
        if (query.weight != 0) add_pairs(pairs, measure, request, first, context.instruction_set);
        const float norm = lambda_normalizer(pairs.total_lambda());
        pairs.finish(request.gradients.data + first, request.hessians.data + first, [&](float sum) {
          return query.weight == 0 ? 0 : sum * norm * query.weight * normalizer;
        });
      }
    };
    context.executor.run_blocks(size_of(queries), queries_per_block(queries, targets.rows),
                                run_block);
  }

  // The weights are divided by their mean.
  LossUnits units(const Targets&, const Context&) const override { return {}; }

  void to_values(float*, int64_t, InstructionSet) const override {}

 private:
  bool is_ndcg() const { return parameters_.kind == KINDLING_OBJECTIVE_KIND_RANK_NDCG; }
  bool is_map() const { return parameters_.kind == KINDLING_OBJECTIVE_KIND_RANK_MAP; }
  bool is_sampled() const { return parameters_.pair_method == KINDLING_PAIR_METHOD_MEAN; }
  const char* name() const {
    return is_ndcg() ? "rank:ndcg" : is_map() ? "rank:map" : "rank:pairwise";
  }

  void add_pairs(LambdaPairs& pairs, const DiscountedGain& measure, const GradientRequest& request,
                 int64_t first_row, InstructionSet set) const {
    const auto add = [&](auto swap_change) {
      if (is_sampled()) {
        pairs.add_sampled(parameters_.pairs_per_sample, swap_change,
                          request.random.with(RandomUse::ranking_pairs),
                          request.first_row + first_row);
      } else {
        pairs.add_top(parameters_.pairs_per_sample, swap_change, set);
      }
    };
    if (is_ndcg()) {
      with_ndcg_change(pairs.ranked_labels(), measure, add);
    } else if (is_map()) {
      with_map_change(pairs.ranked_labels(), add);
    } else {
      add([](int64_t, int64_t) { return 1.0; });
    }
  }

  // Keeps a query with many pairs from drowning the others.
  float lambda_normalizer(double total_lambda) const {
    if (parameters_.normalize_lambdas == 0) return 1;
    if (is_sampled()) return static_cast<float>(1.0 / parameters_.pairs_per_sample);
    return total_lambda > 0 ? static_cast<float>(math::log2(1 + total_lambda) / total_lambda) : 1;
  }

  KindlingObjective parameters_;  // its pointers do not outlive the constructor
  LabelGains gains_;
};

}  // namespace

std::unique_ptr<const Objective> make_ranking(const KindlingObjective& parameters) {
  require(parameters.pair_method == KINDLING_PAIR_METHOD_TOP_K ||
              parameters.pair_method == KINDLING_PAIR_METHOD_MEAN,
          "The pair method ", parameters.pair_method, " is unknown.");
  require(parameters.pairs_per_sample >= 1, "lambdarank_num_pair_per_sample is ",
          parameters.pairs_per_sample, ", but it must be at least 1.");
  return std::make_unique<RankingObjective>(parameters);
}

}  // namespace kindling
