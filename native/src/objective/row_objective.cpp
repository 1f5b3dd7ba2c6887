#include "objective/row_objective.h"

#include "objective/row_sums.h"

namespace kindling {
namespace {

// Softmax makes three passes over all its planes, which stay in the cache only for fewer rows.
template <typename Loss>
constexpr int32_t rows_in_task = std::is_same_v<Loss, SoftmaxLoss> ? 512 : block_rows;

template <typename Loss>
void differentiate_all(Loss loss, const float* alphas, const GradientRequest& request,
                       const Context& context) {
  const Targets& targets = request.targets;
  context.executor.run_blocks(
      targets.rows, rows_in_task<Loss>, [&](int64_t begin, int64_t end, int32_t) {
        const LossRows rows{static_cast<int32_t>(end - begin),
                            request.margins.count,
                            targets.rows,
                            targets.labels.data() + begin,
                            block_weights(targets, begin),
                            request.margins.data + begin,
                            request.gradients.data + begin,
                            request.hessians.data + begin,
                            alphas};
        run_vectorised(context.instruction_set,
                       [&] { differentiate<rows_in_task<Loss>>(loss, rows); });
      });
}

}  // namespace

void RowObjective::compute_gradients(const GradientRequest& request, const Context& context) const {
  std::visit([&](auto loss) { differentiate_all(loss, loss_.alphas.data(), request, context); },
             loss_.formula);
}

}  // namespace kindling
