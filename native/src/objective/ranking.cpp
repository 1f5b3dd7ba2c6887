#include "common/error.h"
#include "objective/families.h"
#include "objective/labels.h"
#include "objective/lambda_pairs.h"
#include "objective/link.h"

namespace kindling {
namespace {

Ranking describe_ranking(const KindlingObjective& parameters) {
  const bool is_ndcg = parameters.kind == KINDLING_OBJECTIVE_KIND_RANK_NDCG;
  const bool is_map = parameters.kind == KINDLING_OBJECTIVE_KIND_RANK_MAP;
  using Metric = RankingLoss::Metric;
  const RankingLoss loss{is_ndcg  ? Metric::ndcg
                         : is_map ? Metric::map
                                  : Metric::none,
                         parameters.pair_method == KINDLING_PAIR_METHOD_MEAN,
                         parameters.pairs_per_sample, parameters.normalize_scores != 0,
                         parameters.normalize_lambdas != 0};
  return {is_ndcg  ? "rank:ndcg"
          : is_map ? "rank:map"
                   : "rank:pairwise",
          loss, LabelGains(parameters)};
}

class RankingObjective final : public Objective {
 public:
  explicit RankingObjective(const KindlingObjective& parameters)
      : ranking_(describe_ranking(parameters)) {}

  int32_t output_count() const override { return 1; }
  const Ranking* ranking() const override { return &ranking_; }

  void check(const Targets& targets) const override {
    const RankingLoss::Metric metric = ranking_.loss.metric;
    const LabelDomain domain = metric == RankingLoss::Metric::ndcg  ? ranking_.gains.domain()
                               : metric == RankingLoss::Metric::map ? LabelDomain::binary()
                                                                    : LabelDomain::finite();
    check_labels(targets, 1, domain, ranking_.name);
  }

  // Only differences between margins matter.
  std::vector<float> estimate_base_scores(const Targets&, const Context&) const override {
    return {0.0F};
  }

  std::vector<float> to_margins(Span<const float> base_scores) const override {
    return apply_link(Link::identity, base_scores, ranking_.name);
  }

  void compute_gradients(const GradientRequest& request, const Context& context) const override {
    const Targets& targets = request.targets;
    const std::vector<Query> queries = find_queries(targets, context.communicator, ranking_.name);
    const float normalizer = weight_normalizer(queries, context);
    const std::vector<double> discounts = list_discounts(queries);
    const RandomKey random = request.random.with(RandomUse::ranking_pairs);
    const auto run_block = [&](int64_t begin, int64_t end, int32_t) {
      LambdaPairs pairs(ranking_.loss, view_gains(ranking_.gains.table(), discounts),
                        context.instruction_set);
      for (int64_t index = begin; index < end; ++index) {
        const auto [first, size, weight] = queries[index];
        pairs.start({request.margins.data + first, size}, targets.labels.data() + first);
        if (weight != 0) pairs.add_pairs(random, request.first_row + first);
        pairs.finish(weight, normalizer, request.gradients.data + first,
                     request.hessians.data + first);
      }
    };
    context.executor.run_blocks(size_of(queries), queries_per_block(queries, targets.rows),
                                run_block);
  }

  // The weights are divided by their mean.
  LossUnits units(const Targets&, const Context&) const override { return {}; }

  Transform transform() const override { return Transform::identity; }

 private:
  Ranking ranking_;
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
