#include "objective/objective.h"

#include "common/error.h"
#include "objective/families.h"

namespace kindling {

std::unique_ptr<const Objective> make_objective(const KindlingObjective& parameters) {
  // Class numbers are floats, which count no further.
  constexpr int32_t max_outputs = 1 << 24;
  const int32_t outputs = parameters.output_count;
  require(outputs >= 1 && outputs <= max_outputs, "The objective has ", outputs,
          " outputs, but it needs from 1 to ", max_outputs, ".");
  const auto require_one_output = [&] {
    require(outputs == 1, "Ranking and survival objectives have one output, not ", outputs, ".");
  };
  switch (parameters.kind) {
    case KINDLING_OBJECTIVE_KIND_SOFTMAX:
    case KINDLING_OBJECTIVE_KIND_SOFTPROB:
      return make_multiclass(parameters);
    case KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR:
      return make_quantile(parameters);
    case KINDLING_OBJECTIVE_KIND_EXPECTILE_ERROR:
      return make_expectile(parameters);
    case KINDLING_OBJECTIVE_KIND_RANK_NDCG:
    case KINDLING_OBJECTIVE_KIND_RANK_MAP:
    case KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE:
      require_one_output();
      return make_ranking(parameters);
    case KINDLING_OBJECTIVE_KIND_SURVIVAL_COX:
      require_one_output();
      return make_cox();
    case KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT:
      require_one_output();
      return make_failure_time(parameters);
    default:
      return make_elementwise(parameters);
  }
}

}  // namespace kindling
