#pragma once

#include "cuda/forest/walk_kernels.h"

namespace kindling::cuda {

// Copies arrays to the device, and keeps them there.
class DeviceCopies {
 public:
  template <typename T>
  const T* add(Stream& stream, const T* values, int64_t count) {
    const auto* bytes = reinterpret_cast<const char*>(values);
    arrays_.push_back(stream.to_device(bytes, count * static_cast<int64_t>(sizeof(T))));
    return reinterpret_cast<const T*>(arrays_.back().data());
  }

  template <typename Tables>
  auto view_of(Stream& stream, const Tables& tables) {
    return tables.view(
        [&](const auto& array) { return add(stream, array.data(), size_of(array)); });
  }

 private:
  std::vector<DeviceArray<char>> arrays_;
};

struct DeviceForest {
  DeviceForest(const Forest& forest, Stream* stream)
      : view{copies.view_of(*stream, forest),
             copies.add(*stream, forest.slots().data(), forest.slots().size()),
             forest.slots().size(), forest.output_count()} {}

  DeviceCopies copies;
  DeviceForestView view;
};

}  // namespace kindling::cuda
