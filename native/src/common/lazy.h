#pragma once

#include <memory>
#include <mutex>

namespace kindling {

// Tables that only some predictions need, built by the first thread that asks for them.
template <typename T>
class Lazy {
 public:
  template <typename... Arguments>
  const T& get(const Arguments&... arguments) const {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!value_) value_ = std::make_unique<const T>(arguments...);
    return *value_;
  }

 private:
  mutable std::mutex mutex_;
  mutable std::unique_ptr<const T> value_;
};

}  // namespace kindling
