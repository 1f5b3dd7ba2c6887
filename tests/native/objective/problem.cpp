#include "objective/problem.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "common/error.h"
#include "metric/metric.h"
#include "support/workers.h"

namespace kindling::testing {
namespace {

constexpr std::array<float, 3> alphas{0.1F, 0.5F, 0.75F};

bool is_ranking(KindlingObjectiveKind kind) {
  return kind >= KINDLING_OBJECTIVE_KIND_RANK_NDCG && kind <= KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE;
}

int32_t usual_outputs(KindlingObjectiveKind kind) {
  switch (kind) {
    case KINDLING_OBJECTIVE_KIND_SOFTMAX:
    case KINDLING_OBJECTIVE_KIND_SOFTPROB:
    case KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR:
    case KINDLING_OBJECTIVE_KIND_EXPECTILE_ERROR:
      return 3;
    case KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR:
    case KINDLING_OBJECTIVE_KIND_LOGISTIC_REGRESSION:
      return 2;
    default:
      return 1;
  }
}

std::vector<float> random_labels(KindlingObjectiveKind kind, RandomKey random) {
  const auto below = [&](uint32_t bound) { return static_cast<float>(random.below(0, bound)); };
  const float positive = 0.1F + below(40) / 7;
  switch (kind) {
    case KINDLING_OBJECTIVE_KIND_LOGISTIC_REGRESSION:
      return {random.uniform(0), random.uniform(1)};
    case KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR:
      return {positive, 100 * random.uniform(1) - 70};
    case KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC:
    case KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW:
    case KINDLING_OBJECTIVE_KIND_BINARY_HINGE:
    case KINDLING_OBJECTIVE_KIND_RANK_MAP:
      return {below(2)};
    case KINDLING_OBJECTIVE_KIND_POISSON:
    case KINDLING_OBJECTIVE_KIND_TWEEDIE:
    case KINDLING_OBJECTIVE_KIND_SOFTMAX:
    case KINDLING_OBJECTIVE_KIND_SOFTPROB:
    case KINDLING_OBJECTIVE_KIND_RANK_NDCG:
    case KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE:
      return {below(3)};
    case KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR:
      return {8 * random.uniform(0) - 3};
    case KINDLING_OBJECTIVE_KIND_SURVIVAL_COX:
      return {random.below(1, 3) == 0 ? -positive : positive};
    case KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT:
      return std::vector<std::vector<float>>{{positive, positive},
                                             {positive, INFINITY},
                                             {0, positive},
                                             {positive, 2 * positive}}[random.below(1, 4)];
    default:
      return {positive};
  }
}

template <typename Result, typename Compute>
Result alone(const Compute& compute) {
  Result result{};
  run_alone([&](const Context& context) { result = compute(context); });
  return result;
}

}  // namespace

Problem::Problem(KindlingObjectiveKind kind, std::vector<Row> initial_rows)
    : objective{kind,
                usual_outputs(kind),
                1,
                1,
                1.5F,
                0.7F,
                alphas.data(),
                KINDLING_DISTRIBUTION_NORMAL,
                1,
                KINDLING_PAIR_METHOD_TOP_K,
                32,
                1,
                1,
                1,
                0,
                nullptr},
      rows(std::move(initial_rows)) {
  if (!rows.empty()) objective.output_count = static_cast<int32_t>(rows[0].margins.size());
}

Problem Problem::random(KindlingObjectiveKind kind, int32_t row_count, bool weighted) {
  Problem problem(kind);
  const RandomKey seed(kind);
  int32_t group = 0;
  for (int32_t index = 0; index < row_count; ++index) {
    const RandomKey draws = seed.with(index);
    Row row{random_labels(kind, draws), {}};
    for (int32_t output = 0; output < problem.objective.output_count; ++output) {
      row.margins.push_back(static_cast<float>(draws.below(10 + output, 61)) / 23 - 0.7F);
    }
    if (draws.below(2, 12) == 0) ++group;
    if (is_ranking(kind)) row.group = group;
    const RandomKey weighing = is_ranking(kind) ? seed.with(group) : draws;
    if (weighted) row.weight = weighing.below(3, 5) == 0 ? 0 : 0.1F + 3 * weighing.uniform(4);
    problem.rows.push_back(row);
  }
  return problem;
}

Problem Problem::of(KindlingObjectiveKind kind, const std::vector<float>& labels,
                    const std::vector<float>& margins) {
  Problem problem(kind);
  problem.objective.output_count = 1;
  for (size_t row = 0; row < labels.size(); ++row) {
    problem.rows.push_back({{labels[row]}, {margins.empty() ? 0 : margins[row]}});
  }
  return problem;
}

Problem Problem::reversed() const {
  Problem result = *this;
  if (rows[0].group < 0) std::reverse(result.rows.begin(), result.rows.end());
  std::stable_sort(result.rows.begin(), result.rows.end(),
                   [](const Row& left, const Row& right) { return left.group > right.group; });
  return result;
}

Problem Problem::without_weightless_rows() const {
  Problem result = *this;
  result.rows.clear();
  std::copy_if(rows.begin(), rows.end(), std::back_inserter(result.rows),
               [](const Row& row) { return row.weight != 0; });
  return result;
}

Problem Problem::shard(const Communicator& communicator) const {
  const auto boundary = [&](int64_t rank) {
    if (rank == communicator.size()) return size_of(rows);
    int64_t row = size_of(rows) * (rank == 2 ? 1 : rank) / (communicator.size() + 1);
    while (row > 0 && rows[row].group >= 0 && rows[row].group == rows[row - 1].group) --row;
    return row;
  };
  Problem result = *this;
  result.first_row = boundary(communicator.rank());
  result.rows.assign(rows.begin() + result.first_row,
                     rows.begin() + boundary(communicator.rank() + 1));
  return result;
}

Targets Problem::targets() const {
  std::vector<float> labels;
  std::vector<float> weights;
  std::vector<int64_t> group_sizes;
  for (size_t index = 0; index < rows.size(); ++index) {
    const Row& row = rows[index];
    labels.insert(labels.end(), row.labels.begin(), row.labels.end());
    weights.push_back(row.weight);
    if (row.group < 0) continue;
    if (index == 0 || rows[index - 1].group != row.group) group_sizes.push_back(0);
    ++group_sizes.back();
  }
  KindlingDatasetDescription description{};
  description.row_count = size_of(rows);
  description.label_width = rows.empty() ? 0 : static_cast<int32_t>(rows[0].labels.size());
  description.labels = labels.data();
  if (weights != std::vector<float>(rows.size(), 1)) description.weights = weights.data();
  description.group_count = size_of(group_sizes);
  description.group_sizes = group_sizes.data();
  return Targets(description);
}

std::vector<float> Problem::margin_planes() const {
  std::vector<float> planes;
  for (int32_t output = 0; output < objective.output_count; ++output) {
    for (const Row& row : rows) planes.push_back(row.margins[output]);
  }
  return planes;
}

std::vector<float> Problem::base_scores(const Context& context) const {
  const auto made = make_objective(objective);
  made->check(targets());
  return made->estimate_base_scores(targets(), context);
}

Gradients Problem::differentiate(const Context& context) const {
  std::vector<float> margins = margin_planes();
  std::vector<float> gradients(margins.size(), NAN);
  std::vector<float> hessians(margins.size(), NAN);
  const auto planes = [&](std::vector<float>& values) {
    return Planes<float>{values.data(), size_of(rows), objective.output_count};
  };
  make_objective(objective)->compute_gradients(
      {targets(), planes(margins), planes(gradients), planes(hessians), RandomKey(5), first_row},
      context);
  Gradients result{gradients, hessians};
  copy_to_rows(planes(gradients), result.gradients.data());
  copy_to_rows(planes(hessians), result.hessians.data());
  return result;
}

double Problem::score(const KindlingMetric& metric, const Context& context) const {
  const std::vector<float> margins = margin_planes();
  return kindling::score(metric, objective, targets(),
                         {margins.data(), size_of(rows), objective.output_count}, context);
}

std::vector<float> Problem::base_scores() const {
  return alone<std::vector<float>>([&](const Context& context) { return base_scores(context); });
}

Gradients Problem::differentiate() const {
  return alone<Gradients>([&](const Context& context) { return differentiate(context); });
}

double Problem::score(const KindlingMetric& metric) const {
  return alone<double>([&](const Context& context) { return score(metric, context); });
}

std::vector<KindlingObjectiveKind> all_objective_kinds() {
  std::vector<KindlingObjectiveKind> kinds;
  for (int32_t kind = 0; kind <= KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT; ++kind) {
    kinds.push_back(static_cast<KindlingObjectiveKind>(kind));
  }
  return kinds;
}

void run_everywhere(bool several_workers, const std::function<void(const Context&)>& body) {
  for (const InstructionSet set : available_instruction_sets()) run_workers(1, 3, set, body);
  if (several_workers) run_workers(4, 2, available_instruction_sets().back(), body);
}

std::string failure_of(const std::function<void()>& body) {
  try {
    body();
  } catch (const Error& error) {
    return (error.row() < 0 ? "" : concatenate("row ", error.row(), ": ")) + error.what();
  }
  return "Nothing failed.";
}

}  // namespace kindling::testing
