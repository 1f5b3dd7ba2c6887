#pragma once

#include <string>

#include "common/communicator.h"
#include "kindling.h"

namespace kindling {

// The Communicator of the C ABI: the caller moves the bytes. With none, this worker is alone.
class CallbackCommunicator final : public Communicator {
 public:
  explicit CallbackCommunicator(const KindlingCommunicator* callbacks);

  int32_t rank() const override { return callbacks_.rank; }
  int32_t size() const override { return callbacks_.size; }
  void allreduce(Span<int64_t> values, Reduction reduction) override;
  void reduce_scatter(int64_t* values, Span<const int64_t> offsets) override;
  std::vector<uint8_t> allgather_bytes(Span<const uint8_t> bytes) override;

  std::string nccl_library() const override { return nccl_library_; }
  void check_wait(double seconds) override;

 private:
  KindlingCommunicator callbacks_{};
  std::string nccl_library_;
};

}  // namespace kindling
