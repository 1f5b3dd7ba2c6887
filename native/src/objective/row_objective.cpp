#include "objective/row_objective.h"

#include "objective/row_sums.h"

namespace kindling {
namespace {

// Softmax makes three passes over all its planes, which stay in the cache only for fewer rows.
template <typename Loss>
constexpr int32_t rows_in_task = std::is_same_v<Loss, SoftmaxLoss> ? 512 : block_rows;

}  // namespace

void differentiate_rows(const RowLoss& loss, const Targets& targets, Planes<const float> margins,
                        int64_t first_row, int64_t count, InstructionSet set, float* gradients,
                        float* hessians) {
  const auto differentiate_by = [&](auto formula) {
    constexpr int32_t capacity = rows_in_task<decltype(formula)>;
    for (int64_t done = 0; done < count; done += capacity) {
      const int64_t first = first_row + done;
      const LossRows rows{static_cast<int32_t>(std::min<int64_t>(capacity, count - done)),
                          margins.count,
                          targets.rows,
                          targets.labels.data() + first,
                          block_weights(targets, first),
                          margins.data + first,
                          gradients + done,
                          hessians + done,
                          loss.alphas.data()};
      run_vectorised(set, [=] { differentiate<capacity>(formula, rows); });
    }
  };
  std::visit(differentiate_by, loss.formula);
}

void RowObjective::compute_gradients(const GradientRequest& request, const Context& context) const {
  const int32_t rows =
      std::visit([](auto formula) { return rows_in_task<decltype(formula)>; }, loss_.formula);
  context.executor.run_blocks(request.targets.rows, rows, [&](int64_t begin, int64_t end, int32_t) {
    differentiate_rows(loss_, request.targets, request.margins, begin, end - begin,
                       context.instruction_set, request.gradients.data + begin,
                       request.hessians.data + begin);
  });
}

}  // namespace kindling
