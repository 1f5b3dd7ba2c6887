#include "objective/residuals.h"

#include "objective/row_sums.h"

namespace kindling {
namespace {

constexpr int64_t residual_block_rows = int64_t{4} * block_rows;

template <Reduction How>
void combine(int64_t& total, int64_t amount) {
  total = How == Reduction::sum ? total + amount : std::max(total, amount);
}

template <typename Pass>
std::vector<int64_t> reduce_with(Pass pass, GroupedResiduals::Keys keys, const float* residuals,
                                 Span<const float> groups, const Targets& targets,
                                 Executor& executor) {
  std::vector<int64_t> all(keys.size() * pass.width());
  std::vector<std::vector<int64_t>> by_thread(executor.thread_count());
  const auto add_block = [&](int64_t begin, int64_t end, int32_t thread) {
    by_thread[thread].resize(all.size());
    for (int64_t row = begin; row < end; ++row) {
      const int64_t group = groups.empty() ? 0 : static_cast<int32_t>(groups[row]);
      int64_t* own = by_thread[thread].data() + group * pass.width();
      pass(residuals[row], targets.weight(row), keys[group],
           [=](int32_t index, int64_t amount) { combine<Pass::reduction>(own[index], amount); });
    }
  };
  executor.run_blocks(targets.rows, residual_block_rows, add_block);
  for (const std::vector<int64_t>& own : by_thread) {
    for (size_t index = 0; index < own.size(); ++index) {
      combine<Pass::reduction>(all[index], own[index]);
    }
  }
  return all;
}

}  // namespace

std::vector<int64_t> GroupedResiduals::reduce(const ResidualPass& pass, Keys keys) const {
  std::vector<int64_t> integers = reduce_own_rows(pass, keys);
  communicator.allreduce(integers, std::visit([](auto kind) { return kind.reduction; }, pass));
  return integers;
}

void find_residuals(const Targets& targets, Planes<const float> margins, Planes<float> residuals,
                    Executor& executor) {
  executor.run_blocks(targets.rows, residual_block_rows, [&](int64_t begin, int64_t end, int32_t) {
    for (int32_t output = 0; output < margins.count; ++output) {
      const float* labels = targets.label_planes()[targets.label_width == 1 ? 0 : output];
      std::transform(labels + begin, labels + end, margins[output] + begin,
                     residuals[output] + begin, residual_of);
    }
  });
}

std::vector<int64_t> reduce_residuals(const ResidualPass& pass, GroupedResiduals::Keys keys,
                                      const float* residuals, Span<const float> groups,
                                      const Targets& targets, Executor& executor) {
  return std::visit(
      [&](auto kind) { return reduce_with(kind, keys, residuals, groups, targets, executor); },
      pass);
}

}  // namespace kindling
