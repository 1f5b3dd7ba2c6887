#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "common/span.h"
#include "cuda/runtime/device.h"
#include "cuda/runtime/memory.h"
#include "cuda/runtime/sizes.h"

struct CUstream_st;

namespace kindling::cuda {

// An ordered queue of work on one device, with the scratch memory of that work. Only the calls
// that say so wait for the device. Its device must be the current one.
class Stream {
 public:
  explicit Stream(Device device);
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream();

  const Device& device() const { return device_; }
  CUstream_st* handle() const { return handle_; }

  // Waits for all the work so far, and takes back the scratch memory.
  void wait();
  bool is_idle();  // whether that work has finished, without waiting
  int64_t wait_count() const { return wait_count_; }

  // Says that the work so far ends only if other GPUs do their part, so that a call which waits for
  // it might never return. The next call that could wait first runs `await`, which must throw or
  // leave the stream idle. Null withdraws it.
  void depend_on_peers(std::function<void()> await) { await_ = std::move(await); }
  void await_peers();

  // Comes before each launch, and does what a kernel needs only once.
  void prepare_kernel(const void* kernel, int shared_bytes);

  // Device memory that lasts until the next wait.
  template <typename T>
  T* scratch(int64_t count) {
    return static_cast<T*>(device_pool_.take(count * sizeof(T)));
  }

  // Waits, and frees the scratch memory, after work that needed more than the rest will.
  void shrink_scratch() {
    wait();
    device_pool_.shrink();
  }
  int64_t scratch_bytes() const { return device_pool_.held_bytes(); }

  // Pinned host memory, which the device copies at full speed and without holding up the host. It
  // lasts until the stream is used after the next wait.
  template <typename T>
  T* pinned(int64_t count) {
    return static_cast<T*>(pinned_pool_.take(count * sizeof(T)));
  }

  // Sends small arrays in one copy, by way of pinned memory, so the caller's own may change at
  // once. Gives a tuple of their places in scratch memory.
  template <typename... Arrays>
  auto send_together(const Arrays&... arrays) {
    const int64_t bytes = (padded_bytes(arrays) + ...);
    auto* staged = pinned<std::byte>(bytes);
    auto* sent = scratch<std::byte>(bytes);
    int64_t next = 0;
    const auto stage = [&](const auto& array) {
      using T = std::decay_t<decltype(*array.data())>;
      const int64_t place = std::exchange(next, next + padded_bytes(array));
      std::copy(array.begin(), array.end(), reinterpret_cast<T*>(staged + place));
      return reinterpret_cast<T*>(sent + place);
    };
    const std::tuple<std::decay_t<decltype(*arrays.data())>*...> places{stage(arrays)...};
    upload(staged, bytes, sent);
    return places;
  }
  template <typename Values>
  auto send_to_scratch(const Values& values) {
    return std::get<0>(send_together(values));
  }

  // The values arrive in pinned memory by the next wait.
  template <typename T>
  Span<T> receive(const T* from, int64_t count) {
    T* staged = pinned<T>(count);
    download(from, count, staged);
    return {staged, count};
  }

  // For memory that is not pinned, to which a direct copy would hold up the host until it is done.
  // The next wait fills `to`.
  template <typename T>
  void receive_into(const T* from, int64_t count, T* to) {
    deliveries_.push_back({receive(from, count).data(), count * sizeof(T), to});
  }

  // These copy directly, so the host's memory must stay as it is until the next wait.
  template <typename T>
  void upload(const T* from, int64_t count, T* to) {
    copy(from, count * sizeof(T), to, Place::host, Place::device);
  }
  template <typename T>
  T* upload_to_scratch(const T* from, int64_t count) {
    T* to = scratch<T>(count);
    upload(from, count, to);
    return to;
  }
  template <typename T>
  void download(const T* from, int64_t count, T* to) {
    copy(from, count * sizeof(T), to, Place::device, Place::host);
  }

  template <typename T>
  void copy_within(const T* from, int64_t count, T* to) {
    copy(from, count * sizeof(T), to, Place::device, Place::device);
  }

  // Calls add_to(zeros) with scratch memory, and waits for what its work leaves there.
  template <typename T, typename AddTo>
  Span<const T> accumulate(int64_t count, const AddTo& add_to) {
    T* sums = scratch<T>(count);
    fill_bytes(sums, count, 0);
    add_to(sums);
    const Span<const T> received = receive(sums, count);
    wait();
    return received;
  }

  // Copies to a new array, and waits.
  template <typename T>
  DeviceArray<T> to_device(const T* values, int64_t count) {
    DeviceArray<T> array(count);
    upload(values, count, array.data());
    wait();
    return array;
  }
  template <typename T>
  DeviceArray<T> to_device(const std::vector<T>& values) {
    return to_device(values.data(), size_of(values));
  }

  // Copies to a new vector, and waits.
  template <typename T>
  std::vector<T> to_host(const T* from, int64_t count) {
    std::vector<T> values(count);
    download(from, count, values.data());
    wait();
    return values;
  }

  template <typename T>
  void fill_bytes(T* to, int64_t count, uint8_t byte) {
    fill(to, count * sizeof(T), byte);
  }

 private:
  struct Delivery {
    const void* from;
    size_t bytes;
    void* to;
  };

  template <typename Values>
  static int64_t padded_bytes(const Values& values) {
    constexpr int64_t alignment = 16;
    return divide_up(size_of(values) * int64_t{sizeof *values.data()}, alignment) * alignment;
  }

  void copy(const void* from, int64_t bytes, void* to, Place source, Place destination);
  void fill(void* to, int64_t bytes, uint8_t byte);

  Device device_;
  CUstream_st* handle_ = nullptr;
  int64_t wait_count_ = 0;
  std::function<void()> await_;
  std::unordered_map<const void*, int> shared_limits_;  // of each kernel that has been prepared
  std::vector<Delivery> deliveries_;
  Pool device_pool_{Place::device, [this] { await_peers(); }};
  Pool pinned_pool_{Place::host, [this] { await_peers(); }};
};

// Two streams that take chunks of rows in turn, so that the host prepares one chunk while the other
// is copied and worked on.
class StreamPair {
 public:
  explicit StreamPair(const Device& device) : streams_{Stream(device), Stream(device)} {}

  // Waits for the stream whose turn it is.
  Stream& next() {
    turn_ ^= 1;
    streams_[turn_].wait();
    return streams_[turn_];
  }

  void wait() {
    for (Stream& stream : streams_) stream.wait();
  }

  int64_t scratch_bytes() const {
    return streams_[0].scratch_bytes() + streams_[1].scratch_bytes();
  }

 private:
  std::array<Stream, 2> streams_;
  int32_t turn_ = 0;
};

}  // namespace kindling::cuda
