#pragma once

#include <ucontext.h>

#include <cstddef>

namespace emulator {

// A stack and the registers that were saved on leaving it.
class Fiber {
 public:
  // Stands for the calling thread's own stack.
  Fiber() = default;

  // Calls `entry`, which must not return, when it is first switched to.
  explicit Fiber(void (*entry)());

  Fiber(const Fiber&) = delete;
  Fiber& operator=(const Fiber&) = delete;
  ~Fiber();

  // Leaves this fiber, which must be the running one.
  void switch_to(Fiber& next);

 private:
  static void start();
  static void finish_switch(void* fake_stack);

  void (*entry_)() = nullptr;
  char* mapping_ = nullptr;
  const void* stack_ = nullptr;
  size_t stack_size_ = 0;
#if defined(__x86_64__)
  void* stack_pointer_ = nullptr;
#else
  ucontext_t context_{};
#endif
};

}  // namespace emulator
