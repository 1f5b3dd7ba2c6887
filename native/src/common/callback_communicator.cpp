#include "common/callback_communicator.h"

#include <algorithm>
#include <numeric>

#include "common/error.h"

namespace kindling {
namespace {

static_assert(static_cast<int>(Reduction::sum) == KINDLING_REDUCTION_SUM &&
              static_cast<int>(Reduction::maximum) == KINDLING_REDUCTION_MAXIMUM &&
              static_cast<int>(Reduction::minimum) == KINDLING_REDUCTION_MINIMUM);

void check(int32_t answer) {
  if (answer != 0) fail(KINDLING_STATUS_STOPPED, "The workers' job was stopped.");
}

}  // namespace

CallbackCommunicator::CallbackCommunicator(const KindlingCommunicator* callbacks) {
  callbacks_.size = 1;
  if (callbacks == nullptr) return;
  callbacks_ = *callbacks;
  require(callbacks_.rank >= 0 && callbacks_.rank < callbacks_.size, "The rank is ",
          callbacks_.rank, ", but there are ", callbacks_.size, " workers.");
  require(callbacks_.allreduce != nullptr && callbacks_.reduce_scatter != nullptr &&
              callbacks_.allgather != nullptr && callbacks_.check_wait != nullptr,
          "A function of the communicator is null.");
  if (callbacks_.nccl_library != nullptr) nccl_library_ = callbacks_.nccl_library;
}

void CallbackCommunicator::allreduce(Span<int64_t> values, Reduction reduction) {
  if (size() == 1) return;
  check(callbacks_.allreduce(callbacks_.context, values.data(), values.size(),
                             static_cast<KindlingReduction>(reduction)));
}

void CallbackCommunicator::reduce_scatter(int64_t* values, Span<const int64_t> offsets) {
  if (size() > 1) check(callbacks_.reduce_scatter(callbacks_.context, values, offsets.data()));
}

std::vector<uint8_t> CallbackCommunicator::allgather_bytes(Span<const uint8_t> bytes) {
  std::vector<int64_t> offsets(size() + 1);
  offsets[rank() + 1] = bytes.size();
  allreduce(offsets, Reduction::sum);
  std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());

  std::vector<uint8_t> all(offsets.back());
  std::copy(bytes.begin(), bytes.end(), all.begin() + offsets[rank()]);
  if (size() > 1) check(callbacks_.allgather(callbacks_.context, all.data(), offsets.data()));
  return all;
}

void CallbackCommunicator::check_wait(double seconds) {
  if (size() > 1) check(callbacks_.check_wait(callbacks_.context, seconds));
}

}  // namespace kindling
