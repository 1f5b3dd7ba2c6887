#include <numeric>

#include "cuda/nccl/nccl_group.h"
#include "support/gpu_test.h"

namespace kindling::cuda {
namespace {

class OnlyRank final : public SingleProcess {
 public:
  std::string nccl_library() const override { return cuda::nccl_library(); }
};

using Nccl = GpuTest;

// Training leaves NCCL out when it has one worker, so this is the only way to it on a single GPU.
TEST_F(Nccl, OneRankJoinsSumsAndAborts) {
  std::vector<int64_t> values(100'000);
  std::iota(values.begin(), values.end(), -(int64_t{1} << 50));
  const DeviceArray<int64_t> sums = stream().to_device(values);
  OnlyRank alone;
  for (int32_t job = 0; job < 2; ++job) {
    NcclGroup group(alone, stream());
    for (int32_t level = 0; level < 3; ++level) {
      group.allreduce(sums);
      stream().wait();
      EXPECT_TRUE(stream().to_host(sums.data(), sums.size()) == values);
    }
  }
}

}  // namespace
}  // namespace kindling::cuda
