#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <type_traits>
#include <vector>

#include "common/span.h"

namespace kindling {

enum class Reduction { sum, maximum, minimum };

// Structures made of int64 counters, as allreduce takes them.
template <typename Counters>
Span<int64_t> as_integers(Counters* counters, int64_t count) {
  return {reinterpret_cast<int64_t*>(counters), count * int64_t{sizeof(Counters) / 8}};
}

// The workers of one job, each holding consecutive rows in rank order. Every worker makes the same
// calls in the same order, even with no rows. Only integers are reduced, so results are exact.
class Communicator {
 public:
  virtual ~Communicator() = default;

  virtual int32_t rank() const = 0;
  virtual int32_t size() const = 0;

  virtual void allreduce(Span<int64_t> values, Reduction reduction) = 0;

  // Gives worker r the sums of the values from offsets[r] to offsets[r + 1]. May spoil the rest.
  virtual void reduce_scatter(int64_t* values, Span<const int64_t> offsets) = 0;

  // Every worker's bytes, end to end in rank order. Lengths may differ.
  virtual std::vector<uint8_t> allgather_bytes(Span<const uint8_t> bytes) = 0;

  // The NCCL that joins the workers' GPUs, or empty if their sums go through `allreduce`.
  virtual std::string nccl_library() const { return {}; }

  // For one who waits for the others by other means. Fails if the job has, or the wait is too long.
  virtual void check_wait(double /*seconds*/) {}

  int64_t reduce(int64_t value, Reduction reduction) {
    allreduce({&value, 1}, reduction);
    return value;
  }

  template <typename T>
  std::vector<T> allgather(std::vector<T> values) {
    static_assert(std::is_trivially_copyable_v<T>);
    if (size() == 1) return values;
    const std::vector<uint8_t> bytes = allgather_bytes(
        {reinterpret_cast<const uint8_t*>(values.data()), size_of(values) * int64_t{sizeof(T)}});
    values.resize(bytes.size() / sizeof(T));
    if (!bytes.empty()) std::memcpy(values.data(), bytes.data(), bytes.size());
    return values;
  }
};

class SingleProcess : public Communicator {
 public:
  int32_t rank() const override { return 0; }
  int32_t size() const override { return 1; }
  void allreduce(Span<int64_t>, Reduction) override {}
  void reduce_scatter(int64_t*, Span<const int64_t>) override {}
  std::vector<uint8_t> allgather_bytes(Span<const uint8_t> bytes) override {
    return {bytes.begin(), bytes.end()};
  }
};

}  // namespace kindling
