// Blocks run one at a time, in a seeded order. Within a block, a thread runs until it waits, and
// the threads released last run first, in a seeded order. So one warp races ahead to the next
// barrier before another moves, which is the schedule that a missing barrier is least likely to
// survive.
#include "grid.h"

#include <array>
#include <deque>
#include <numeric>

#include "common/error.h"
#include "fiber.h"
#include "shared_memory.h"

dim3 threadIdx, blockIdx, blockDim, gridDim;

namespace emulator {
namespace {

constexpr int warp_size = 32;

struct Thread {
  dim3 index;
  int number = 0;
  Fiber* fiber = nullptr;  // null until it starts
  WarpOperation operation{};
  unsigned mask = 0;
  int source_lane = 0;
  uint64_t value = 0;
  uint64_t result = 0;
};

dim3 unflatten(size_t number, dim3 shape) {
  return {static_cast<unsigned>(number % shape.x),
          static_cast<unsigned>(number / shape.x % shape.y),
          static_cast<unsigned>(number / shape.x / shape.y)};
}

size_t volume(dim3 shape) { return size_t{shape.x} * shape.y * shape.z; }

template <typename Visit>
void for_each_lane(unsigned mask, const Visit& visit) {
  for (; mask != 0; mask &= mask - 1) visit(__builtin_ctz(mask));
}

// Fibers outlive launches. Between threads they rest inside Grid::work.
std::deque<Fiber> fibers;
std::vector<Fiber*> idle_fibers;

class Grid;
Grid* grid = nullptr;

class Grid {
 public:
  Grid(const Launch& launch, const DeviceMemory& memory, Chance& chance)
      : launch_(launch),
        memory_(memory),
        chance_(chance),
        shared_(launch.kernel, launch.configuration.dynamicSmemBytes),
        threads_(volume(blockDim)),
        ready_(threads_.size()) {
    for (size_t number = 0; number < threads_.size(); ++number) {
      threads_[number].index = unflatten(number, blockDim);
      threads_[number].number = static_cast<int>(number);
    }
  }

  std::string run() {
    std::vector<size_t> blocks(volume(gridDim));
    std::iota(blocks.begin(), blocks.end(), 0);
    chance_.shuffle(blocks.data(), blocks.size());
    for (const size_t block : blocks) {
      blockIdx = unflatten(block, gridDim);
      shared_.fill_with_garbage(chance_);
      for (Thread& thread : threads_) thread.fiber = nullptr;
      unfinished_ = threads_.size();
      release_block();
      leave(host_);
      if (fault_ != nullptr) {
        idle_fibers.clear();
        fibers.clear();  // some are stranded inside the kernel
        return kindling::concatenate(fault_, " (block ", block, ", thread ", running_->number, ")");
      }
    }
    if (shared_.was_overrun()) return "a kernel wrote past its dynamic shared memory";
    return memory_.was_overrun() ? "a kernel wrote past the end of an allocation" : "";
  }

  int lane() const { return running_->number % warp_size; }

  uint64_t join_warp(WarpOperation operation, unsigned mask, uint64_t value, int source_lane) {
    Thread& self = *running_;
    if ((mask >> lane() & 1) == 0) reject("a lane is not in its own mask");
    if (operation == WarpOperation::shuffle && (mask >> source_lane & 1) == 0) {
      reject("a shuffle reads a lane that is not in its mask");
    }
    self.operation = operation;
    self.mask = mask;
    self.value = value;
    self.source_lane = source_lane;
    unsigned& waiting = waiting_lanes_[self.number / warp_size];
    waiting |= 1U << lane();
    if ((waiting & mask) == mask && complete(&self - lane(), self)) waiting &= ~mask;
    leave(*self.fiber);
    return self.result;
  }

  void join_block(const char* file, int line) {
    if (at_barrier_++ == 0) {
      barrier_file_ = file;
      barrier_line_ = line;
    } else if (line != barrier_line_ ||
               (file != barrier_file_ && std::strcmp(file, barrier_file_) != 0)) {
      reject("a divergent barrier: threads wait at different __syncthreads");
    }
    if (at_barrier_ == threads_.size()) release_block();
    leave(*running_->fiber);
  }

  void check_atomic(const void* address, size_t size) {
    if (reinterpret_cast<uintptr_t>(address) % size != 0) reject("an atomic is misaligned");
    if (!memory_.is_in_address_range(address) && !shared_.contains(address)) {
      reject("an atomic is in neither shared nor device memory");
    }
  }

 private:
  // A thread that ends without waiting hands its fiber straight to the next, with no switch.
  static void work() {
    for (;;) {
      grid->launch_.run_thread();
      Fiber* fiber = grid->running_->fiber;
      --grid->unfinished_;
      idle_fibers.push_back(fiber);
      grid->leave(*fiber);
    }
  }

  // Runs the next ready thread, and returns when `current` has something to do again.
  void leave(Fiber& current) {
    if (ready_count_ == 0) {
      if (unfinished_ == 0) return current.switch_to(host_);
      const bool in_warp = waiting_lanes_ != decltype(waiting_lanes_){};
      reject(in_warp ? "a wrong mask: it names a lane that does not make the same call"
                     : "a divergent barrier: some threads never reach a __syncthreads");
    }
    running_ = ready_[--ready_count_];
    threadIdx = running_->index;
    if (running_->fiber == nullptr) {
      if (idle_fibers.empty()) idle_fibers.push_back(&fibers.emplace_back(&work));
      running_->fiber = idle_fibers.back();
      idle_fibers.pop_back();
    }
    if (running_->fiber != &current) current.switch_to(*running_->fiber);
  }

  void reject(const char* fault) {
    fault_ = fault;
    running_->fiber->switch_to(host_);
  }

  void release_block() {
    at_barrier_ = 0;
    for (Thread& thread : threads_) ready_[ready_count_++] = &thread;
    chance_.shuffle(ready_.data(), ready_count_);
  }

  // Gives false if a lane of the mask is waiting in some other call.
  bool complete(Thread* warp, const Thread& last) {
    bool agreed = true;
    unsigned votes = 0;
    for_each_lane(last.mask, [&](int lane) {
      agreed &= warp[lane].mask == last.mask && warp[lane].operation == last.operation;
      votes |= static_cast<unsigned>(warp[lane].value != 0) << lane;
    });
    if (!agreed) return false;

    const size_t first = ready_count_;
    for_each_lane(last.mask, [&](int lane) {
      Thread& thread = warp[lane];
      thread.result = last.operation == WarpOperation::shuffle ? warp[thread.source_lane].value
                      : last.operation == WarpOperation::match ? peers(warp, thread)
                                                               : votes;
      ready_[ready_count_++] = &thread;
    });
    chance_.shuffle(&ready_[first], ready_count_ - first);
    return true;
  }

  static unsigned peers(const Thread* warp, const Thread& thread) {
    unsigned equal = 0;
    for_each_lane(thread.mask, [&](int lane) {
      equal |= static_cast<unsigned>(warp[lane].value == thread.value) << lane;
    });
    return equal;
  }

  const Launch& launch_;
  const DeviceMemory& memory_;
  Chance& chance_;
  SharedMemory shared_;
  Fiber host_;
  std::vector<Thread> threads_;
  std::vector<Thread*> ready_;
  size_t ready_count_ = 0;
  size_t unfinished_ = 0;
  Thread* running_ = nullptr;
  std::array<unsigned, 1024 / warp_size> waiting_lanes_{};
  size_t at_barrier_ = 0;
  const char* barrier_file_ = nullptr;
  int barrier_line_ = 0;
  const char* fault_ = nullptr;
};

}  // namespace

std::string run_grid(const Launch& launch, const DeviceMemory& memory, Chance& chance) {
  gridDim = launch.configuration.gridDim;
  blockDim = launch.configuration.blockDim;
  Grid running(launch, memory, chance);
  grid = &running;
  std::string fault = running.run();
  grid = nullptr;
  return fault;
}

uint64_t join_warp(WarpOperation operation, unsigned mask, uint64_t value, int source_lane) {
  return grid->join_warp(operation, mask, value, source_lane);
}

void join_block(const char* file, int line) { grid->join_block(file, line); }
int current_lane() { return grid->lane(); }
void check_atomic(const void* address, size_t size) { grid->check_atomic(address, size); }

}  // namespace emulator
