#include "cuda/train/device_residuals.h"
#include "objective/row_sums.h"
#include "support/device_problem.h"
#include "support/gpu_test.h"
#include "support/workers.h"

namespace kindling::cuda {
namespace {

using Residuals = GpuTest;

TEST_F(Residuals, AreFoundAndReducedAsOnTheHost) {
  testing::run_alone([&](const Context& context) {
    const DeviceScope scope(stream().device());
    for_each_size_and_schedule([&](int64_t rows, RandomKey random) {
      const auto kind = random.below(5, 2) == 0 ? KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR
                                                : KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR;
      DeviceProblem both(varied_problem(kind, rows, random), stream());
      const Targets& targets = both.targets;
      std::vector<float> residuals(both.host_margins.size());
      kindling::find_residuals(targets, both.on_host(), {residuals.data(), rows, both.outputs},
                               context.executor);
      const DeviceArray<float> found(size_of(residuals));
      find_residuals(stream(), both.device_targets, targets.label_width, both.on_device(),
                     found.data());
      ASSERT_TRUE(same_bits(stream().to_host(found.data(), found.size()), residuals));

      // Many groups have more integers than a block's cache has lines.
      const uint32_t group_count = random.below(6, 2) == 0 ? 3 : 900;
      std::vector<float> groups(rows);
      for (int64_t row = 0; row < rows; ++row) groups[row] = random.below(9 + row, group_count);
      const auto device_groups = stream().to_device(groups);
      const double scale = scale_to_integers(total_weight(targets, context));
      const uint32_t key = math::to_sort_key(1.5F);
      const std::pair<ResidualPass, uint32_t> passes[] = {{DigitWeights{scale, 24, 8}, 0},
                                                          {DigitWeights{scale, 16, 8}, key >> 24},
                                                          {NextKey{scale}, key},
                                                          {HuberSums{{0.7F}}, key}};
      for (const auto& [pass, group_key] : passes) {
        const std::vector<uint32_t> keys(group_count, group_key);
        EXPECT_TRUE(reduce_residuals(stream(), pass, keys, found.data(), device_groups.data(),
                                     both.device_targets) ==
                    kindling::reduce_residuals(pass, keys, residuals.data(), groups, targets,
                                               context.executor))
            << "pass " << pass.index();
      }
    });
  });
}

}  // namespace
}  // namespace kindling::cuda
