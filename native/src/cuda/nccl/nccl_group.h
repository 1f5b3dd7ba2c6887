#pragma once

#include <memory>

#include "collective/communicator.h"
#include "common/function_view.h"
#include "cuda/nccl/nccl_api.h"
#include "cuda/runtime/stream.h"

namespace kindling::cuda {

// The GPUs of a job's workers, joined by NCCL.
//
// NCCL waits for ever for a peer that has gone, and so would the stream. So it runs in its
// non-blocking mode, and every wait is a poll of NCCL's errors and of the job's deadline.
class NcclGroup {
 public:
  // All workers call it together, each with its own GPU current. It borrows both arguments.
  NcclGroup(Communicator& workers, Stream& stream);

  // Sums each array of device memory over all workers, in place, and waits for the stream.
  void allreduce(Span<const Span<int64_t>> arrays);

 private:
  void check(nccl::Result result, const char* action);

  // Until NCCL has no call in progress, and `is_done`.
  void poll(const char* action, FunctionView<bool()> is_done);

  Communicator& workers_;
  Stream& stream_;
  nccl::Api api_;

  // An abort ends it in any state, and unlike a destroy it never waits for the others.
  std::unique_ptr<ncclComm, nccl::Result (*)(ncclComm*)> handle_;
};

}  // namespace kindling::cuda
