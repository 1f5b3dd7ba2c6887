#pragma once

#include <cstdint>
#include <type_traits>

namespace kindling {

// A borrowed array, with a signed 64-bit size like every other size in the core.
template <typename T>
class Span {
 public:
  Span() = default;
  Span(T* data, int64_t size) : data_(data), size_(size) {}

  template <typename Container, typename = std::enable_if_t<std::is_convertible_v<
                                    decltype(std::declval<Container&>().data()), T*>>>
  Span(Container&& container)  // NOLINT(bugprone-forwarding-reference-overload): copies too
      : data_(container.data()), size_(static_cast<int64_t>(container.size())) {}

  T* data() const { return data_; }
  int64_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() const { return data_; }
  T* end() const { return data_ + size_; }
  T& operator[](int64_t index) const { return data_[index]; }
  Span subspan(int64_t first, int64_t count) const { return {data_ + first, count}; }

 private:
  T* data_ = nullptr;
  int64_t size_ = 0;
};

template <typename Container>
int64_t size_of(const Container& container) {
  return static_cast<int64_t>(container.size());
}

}  // namespace kindling
