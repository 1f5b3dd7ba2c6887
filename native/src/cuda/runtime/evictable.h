#pragma once

#include <cstdint>
#include <memory>

namespace kindling::cuda {

// Holds something on one device that only saves time, such as a data set's codes between trainings.
// While nobody else holds it, it is idle: its memory counts as free, and an allocation that would
// fail takes it. Any thread may call anything here.
class Evictable {
 public:
  explicit Evictable(int32_t device);
  Evictable(const Evictable&) = delete;
  Evictable& operator=(const Evictable&) = delete;
  ~Evictable();

  std::shared_ptr<const void> get() const;  // null once it is evicted
  void set(std::shared_ptr<const void> contents, int64_t bytes);

  static int64_t idle_bytes(int32_t device);

  // Frees the idle one that was made first. False if there is none.
  static bool evict_one(int32_t device);

 private:
  bool is_idle_on(int32_t device) const { return device_ == device && contents_.use_count() == 1; }

  int32_t device_;
  std::shared_ptr<const void> contents_;
  int64_t bytes_ = 0;
};

}  // namespace kindling::cuda
