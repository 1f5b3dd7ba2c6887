#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <type_traits>

namespace kindling {

// Memory aligned to a cache line. Large blocks come straight from the system, as huge pages where
// it has them: rows are visited at random, and small pages would miss the TLB on most.
void* allocate_pages(size_t bytes);
void free_pages(void* memory, size_t bytes) noexcept;

// A large array that starts uninitialised, so that the threads that fill it touch it first.
template <typename T>
class Buffer {
  static_assert(std::is_trivial_v<T>);

 public:
  Buffer() = default;
  explicit Buffer(int64_t size) : size_(size) {
    if (size < 0 || static_cast<size_t>(size) > PTRDIFF_MAX / sizeof(T)) throw std::bad_alloc();
    const size_t bytes = size * sizeof(T);
    memory_ = Memory(static_cast<T*>(allocate_pages(bytes)), Free{bytes});
  }

  // Loses the contents if it has to grow.
  void ensure(int64_t size) {
    if (size <= this->size()) return;
    memory_.reset();
    *this = Buffer(size);
  }

  T* data() { return memory_.get(); }
  const T* data() const { return memory_.get(); }
  int64_t size() const { return memory_ ? size_ : 0; }
  T& operator[](int64_t index) { return data()[index]; }
  const T& operator[](int64_t index) const { return data()[index]; }

 private:
  struct Free {
    size_t bytes;
    void operator()(T* memory) const noexcept { free_pages(memory, bytes); }
  };
  using Memory = std::unique_ptr<T, Free>;

  Memory memory_{nullptr, Free{0}};
  int64_t size_ = 0;
};

}  // namespace kindling
