#include "cuda/train/gradients.h"

#include "cuda/train/quantisation.h"
#include "objective/objective.h"
#include "support/binned_table.h"
#include "support/device_problem.h"
#include "support/workers.h"

namespace kindling::cuda {
namespace {

using Gradients = GpuTest;

std::vector<float> uniform(int64_t count, RandomKey random, float low, float high) {
  std::vector<float> values(count);
  for (int64_t index = 0; index < count; ++index) {
    values[index] = low + (high - low) * random.uniform(index);
  }
  return values;
}

std::vector<KindlingObjective> row_objectives() {
  static const float alphas[] = {0.1F, 0.5F, 0.8F};
  std::vector<KindlingObjective> objectives;
  KindlingObjective objective{{},   3,  2, 0.7F, 1.3F, 0.7F, alphas, {},
                              1.2F, {}, 0, 0,    0,    0,    0,      nullptr};
  for (int32_t kind = 0; kind <= KINDLING_OBJECTIVE_KIND_SOFTPROB; ++kind) {
    objective.kind = static_cast<KindlingObjectiveKind>(kind);
    objectives.push_back(objective);
  }
  objective.kind = KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT;
  objective.output_count = 1;
  for (const auto noise : {KINDLING_DISTRIBUTION_NORMAL, KINDLING_DISTRIBUTION_LOGISTIC,
                           KINDLING_DISTRIBUTION_EXTREME}) {
    objective.aft_distribution = noise;
    objectives.push_back(objective);
  }
  return objectives;
}

// Three planes of 0, 1 and 2 serve every loss. For survival they are bounds, some of them equal.
Targets random_targets(const KindlingObjective& objective, int64_t rows, RandomKey random) {
  Targets targets;
  targets.rows = rows;
  targets.label_width = objective.kind == KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR ? 1 : 3;
  targets.labels = uniform(rows * targets.label_width, random, 0, 3);
  for (float& label : targets.labels) label = std::floor(label);
  for (int64_t row = 0; objective.kind == KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT && row < rows;
       ++row) {
    targets.labels[rows + row] += targets.labels[row] += 1;
  }
  if (random.below(0, 2) == 0) targets.weights = uniform(rows, random.with(1), -0.5F, 2);
  for (size_t row = 0; row < targets.weights.size(); ++row) {
    targets.weights[row] = row == 0 ? 1 : std::max(targets.weights[row], 0.0F);
  }
  return targets;
}

TEST_F(Gradients, OfEveryRowLossEqualTheHosts) {
  testing::run_alone([&](const Context& context) {
    const DeviceScope scope(stream().device());
    for_each_size_and_schedule([&](int64_t rows, RandomKey random) {
      for (const KindlingObjective& parameters : row_objectives()) {
        const auto objective = make_objective(parameters);
        const Targets targets = random_targets(parameters, rows, random);
        const int32_t outputs = parameters.output_count;
        const auto planes = [&](float* data) { return Planes<float>{data, rows, outputs}; };
        const int64_t size = rows * outputs;
        std::vector<float> margins = uniform(size, random.with(2), -6, 6);
        std::vector<float> expected(2 * size);
        objective->compute_gradients({targets, planes(margins.data()), planes(expected.data()),
                                      planes(expected.data() + size), random, 0},
                                     context);

        const auto device_margins = stream().to_device(margins);
        const DeviceArray<float> found(2 * size);
        differentiate_rows(stream(), *objective->row_loss(), DeviceTargets(targets, stream()),
                           {planes(device_margins.data()), found.data(), found.data() + size});
        EXPECT_TRUE(same_bits(stream().to_host(found.data(), 2 * size), expected))
            << "kind " << parameters.kind;
      }
    });
  });
}

TEST_F(Gradients, OfRankingEqualTheHosts) {
  testing::run_alone([&](const Context& context) {
    const DeviceScope scope(stream().device());
    int32_t variant = 0;
    const auto check = [&](KindlingObjectiveKind kind, int64_t rows, RandomKey random) {
      testing::Problem problem = varied_problem(kind, rows, random);
      KindlingObjective& parameters = problem.objective;
      const bool sampled = variant++ % 2 == 1;
      parameters.pair_method = sampled ? KINDLING_PAIR_METHOD_MEAN : KINDLING_PAIR_METHOD_TOP_K;
      parameters.pairs_per_sample = sampled ? 3 : 5 + 40 * random.below(5, 2);
      parameters.normalize_lambdas = random.below(6, 4) != 0;
      parameters.normalize_scores = random.below(7, 4) != 0;
      parameters.exponential_gain = random.below(8, 2) != 0;
      if (rows < 300 && random.below(9, 3) == 0) {  // no groups, and so one query
        for (testing::Row& row : problem.rows) row = {row.labels, row.margins};
      }
      const auto objective = make_objective(parameters);
      DeviceProblem both(problem, stream());
      constexpr int64_t first_row = 77;
      std::vector<float> expected(2 * rows);
      objective->compute_gradients({both.targets,
                                    both.on_host(),
                                    {expected.data(), rows, 1},
                                    {expected.data() + rows, rows, 1},
                                    random,
                                    first_row},
                                   context);

      const DeviceArray<float> found(2 * rows);
      const float normalizer =
          weight_normalizer(find_queries(both.targets, context.communicator, ""), context);
      differentiate_queries(stream(), *objective->ranking(), both.device_targets,
                            {both.on_device(), found.data(), found.data() + rows},
                            {normalizer, random.with(RandomUse::ranking_pairs), first_row});
      EXPECT_TRUE(same_bits(stream().to_host(found.data(), 2 * rows), expected))
          << "kind " << kind << ", sampled " << sampled;
    };
    for_each_size_and_schedule([&](int64_t rows, RandomKey random) {
      for (const auto kind : {KINDLING_OBJECTIVE_KIND_RANK_NDCG, KINDLING_OBJECTIVE_KIND_RANK_MAP,
                              KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE}) {
        check(kind, rows, random.with(kind));
      }
    });
  });
}

// Two outputs' gradients, and the plain host version of each step towards their integers.
struct HostQuantisation {
  static constexpr int32_t outputs = 2;
  static constexpr int64_t first_row = 1000;

  HostQuantisation(int64_t rows, RandomKey random, const RowSampling& sampling,
                   const GradientScale& scale)
      : gradients(uniform(rows * outputs, random, -3, 3)),
        hessians(uniform(rows * outputs, random.with(1), 0, 1)),
        pairs(rows * outputs) {
    for (int64_t row = 0; row < rows; ++row) {
      const float squared = squared_importance(gradients[row], hessians[row]) +
                            squared_importance(gradients[rows + row], hessians[rows + row]);
      ++importances[importance_bucket(squared)];
      const float factor = sampling.keeps_all() ? 1 : sampling.factor(first_row + row, squared);
      for (int32_t output = 0; output < outputs; ++output) {
        const float gradient = gradients[output * rows + row] * factor;
        const float hessian = hessians[output * rows + row] * factor;
        ++exponents.gradients[ExponentHistogram::exponent_of(gradient)];
        ++exponents.hessians[ExponentHistogram::exponent_of(hessian)];
        totals[output] += pairs[output * rows + row] = scale.quantise(gradient, hessian);
      }
    }
  }

  std::vector<float> gradients;
  std::vector<float> hessians;
  std::vector<GradientSum> pairs;
  std::vector<GradientSum> totals = std::vector<GradientSum>(outputs);
  std::vector<int64_t> importances = std::vector<int64_t>(importance_buckets);
  ExponentHistogram exponents{};
};

TEST_F(Gradients, AreSampledCountedAndQuantisedAsOnTheHost) {
  for_each_size_and_schedule([&](int64_t rows, RandomKey random) {
    for (const RowSampling& sampling : {RowSampling{random, 1, 0}, RowSampling{random, 0.6F, 0},
                                        RowSampling{random, 0.6F, 2.5F}}) {
      const bool narrow = !sampling.by_gradient() && random.below(0, 2) == 0;
      const GradientScale scale{narrow ? 0x1p17 : 0x1p30, narrow ? 0x1p19 : 0x1p28, narrow};
      const HostQuantisation host(rows, random, sampling, scale);
      const auto gradients = stream().to_device(host.gradients);
      const auto hessians = stream().to_device(host.hessians);
      const FloatGradients tree{
          {gradients.data(), rows, host.outputs}, hessians.data(), sampling, host.first_row};

      std::vector<int64_t> importances(importance_buckets);
      count_importances(stream(), tree, importances);
      EXPECT_TRUE(importances == host.importances);
      const ExponentHistogram exponents = count_exponents(stream(), tree);
      EXPECT_EQ(std::memcmp(&exponents, &host.exponents, sizeof exponents), 0);

      const auto terms = stream().to_device(std::vector<int64_t>(2 * host.pairs.size()));
      std::vector<GradientSum> totals(host.outputs);
      quantise(stream(), tree, scale, {terms.data(), rows, narrow}, totals);
      EXPECT_TRUE(totals == host.totals);
      EXPECT_TRUE(stream().to_host(terms.data(), terms.size()) ==
                  terms_of(host.pairs, rows, narrow));
    }
  });
}

}  // namespace
}  // namespace kindling::cuda
