#pragma once

#include "common/communicator.h"
#include "common/function_view.h"
#include "cuda/nccl/nccl_api.h"
#include "cuda/runtime/stream.h"

namespace kindling::cuda {

// The GPUs of a job's workers, joined by NCCL.
//
// NCCL waits for ever for a peer that has gone, and so would the stream. So it runs in its
// non-blocking mode, and every wait is a poll of NCCL's errors and of the job's deadline. That mode
// starts a thread for each allreduce. The blocking one does not, but it connects to a peer within
// whichever call first needs to, and NCCL allows no abort until that call has returned.
//
// Its abort may wait until the other workers abort too. So only the destructor aborts, and after a
// failure the owner must tell the others first. Until then a collective may be stuck on the stream,
// so nothing may wait for the stream, or free memory, which also waits.
class NcclGroup {
 public:
  // It borrows both arguments.
  NcclGroup(Communicator& workers, Stream& stream);
  NcclGroup(const NcclGroup&) = delete;
  NcclGroup& operator=(const NcclGroup&) = delete;
  ~NcclGroup();

  // Queues the sum of an array of device memory over all workers, in place. Each worker has its own
  // GPU current. The first call joins them. After a failure, Stream::await_peers always fails.
  void allreduce(Span<int64_t> array);

 private:
  void join();
  void check(nccl::Result result, const char* action);

  // Until NCCL has no call in progress, and `is_done`.
  void poll(const char* action, FunctionView<bool()> is_done);

  Communicator& workers_;
  Stream& stream_;
  nccl::Api api_;
  ncclComm* handle_ = nullptr;
  bool may_finish_ = false;  // the last allreduce was queued, and no wait for it has failed
};

}  // namespace kindling::cuda
