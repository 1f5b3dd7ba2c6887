#include "fiber.h"

#include <sys/mman.h>
#include <unistd.h>

#include <new>

#include "sanitizer.h"

#if defined(__x86_64__)
// swapcontext makes a system call for the signal mask, and a training run switches 10^8 times.
extern "C" void emulator_switch_stacks(void** saved, void* next);
asm(R"(
  .pushsection .text
  .type emulator_switch_stacks, @function
emulator_switch_stacks:
  .irp register, rbp, rbx, r12, r13, r14, r15
  push %\register
  .endr
  mov %rsp, (%rdi)
  mov %rsi, %rsp
  .irp register, r15, r14, r13, r12, rbx, rbp
  pop %\register
  .endr
  ret
  .popsection
)");
#endif

namespace emulator {
namespace {

constexpr size_t mapping_size = size_t{256} << 10;

Fiber* leaving = nullptr;
Fiber* arriving = nullptr;

}  // namespace

Fiber::Fiber(void (*entry)()) : entry_(entry) {
  void* mapping = mmap(nullptr, mapping_size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  mapping_ = static_cast<char*>(mapping);
  const size_t guard = sysconf(_SC_PAGESIZE);
  mprotect(mapping_, guard, PROT_NONE);

  // Staggered, so that the tops of a block's stacks do not all compete for one cache set.
  static size_t created = 0;
  stack_ = mapping_ + guard;
  stack_size_ = mapping_size - guard - created++ * 320 % 32768;
#if defined(__x86_64__)
  // Six saved registers, the address to return to, and the null return address of `start`.
  void** frame = reinterpret_cast<void**>(mapping_ + guard + stack_size_) - 8;
  frame[6] = reinterpret_cast<void*>(&start);
  stack_pointer_ = static_cast<void*>(frame);
#else
  getcontext(&context_);
  context_.uc_stack.ss_sp = mapping_ + guard;
  context_.uc_stack.ss_size = stack_size_;
  makecontext(&context_, &start, 0);
#endif
}

Fiber::~Fiber() {
  if (mapping_ == nullptr) return;
  ASAN_UNPOISON_MEMORY_REGION(mapping_, mapping_size);
  munmap(mapping_, mapping_size);
}

void Fiber::switch_to(Fiber& next) {
  leaving = this;
  arriving = &next;
  void* fake_stack = nullptr;
#ifdef KINDLING_ADDRESS_SANITIZER
  __sanitizer_start_switch_fiber(&fake_stack, next.stack_, next.stack_size_);
#endif
#if defined(__x86_64__)
  emulator_switch_stacks(&stack_pointer_, next.stack_pointer_);
#else
  swapcontext(&context_, &next.context_);
#endif
  finish_switch(fake_stack);
}

void Fiber::start() {
  finish_switch(nullptr);
  arriving->entry_();
}

// This is also how the bounds of a thread's own stack become known.
void Fiber::finish_switch([[maybe_unused]] void* fake_stack) {
#ifdef KINDLING_ADDRESS_SANITIZER
  __sanitizer_finish_switch_fiber(fake_stack, &leaving->stack_, &leaving->stack_size_);
#endif
}

}  // namespace emulator
