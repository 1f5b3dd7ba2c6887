#include "support/workers.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <stdexcept>
#include <thread>

#include "common/thread_pool.h"

namespace kindling::testing {
namespace {

// Where the workers leave their bytes for each other.
class Meeting {
 public:
  explicit Meeting(int32_t workers) : parts_(workers) {}

  int32_t size() const { return static_cast<int32_t>(parts_.size()); }

  std::vector<uint8_t> exchange(int32_t rank, Span<const uint8_t> bytes) {
    std::unique_lock<std::mutex> lock(mutex_);
    parts_[rank].assign(bytes.begin(), bytes.end());
    const int64_t round = round_;
    if (++arrived_ == size()) {
      joined_.clear();
      for (const auto& part : parts_) joined_.insert(joined_.end(), part.begin(), part.end());
      arrived_ = 0;
      ++round_;
      changed_.notify_all();
    }
    changed_.wait(lock, [&] { return round_ != round || failure_; });
    if (round_ == round) throw std::runtime_error("Another worker failed.");
    return joined_;
  }

  void abandon(const std::exception_ptr& failure) {
    const std::lock_guard<std::mutex> lock(mutex_);
    if (!failure_) failure_ = failure;
    changed_.notify_all();
  }

  void rethrow_failure() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<std::vector<uint8_t>> parts_;
  std::vector<uint8_t> joined_;
  int32_t arrived_ = 0;
  int64_t round_ = 0;
  std::exception_ptr failure_;
};

class SharedMemoryCommunicator final : public Communicator {
 public:
  SharedMemoryCommunicator(Meeting& meeting, int32_t rank) : meeting_(meeting), rank_(rank) {}

  int32_t rank() const override { return rank_; }
  int32_t size() const override { return meeting_.size(); }

  void allreduce(Span<int64_t> values, Reduction reduction) override {
    const std::vector<int64_t> all = allgather(std::vector<int64_t>(values.begin(), values.end()));
    if (size_of(all) != values.size() * size()) throw std::logic_error("Workers are out of step.");
    for (int64_t index = 0; index < size_of(all); ++index) {
      int64_t& value = values[index % values.size()];
      if (index < values.size()) {
        value = all[index];
      } else if (reduction == Reduction::sum) {
        value += all[index];
      } else {
        value = reduction == Reduction::maximum ? std::max(value, all[index])
                                                : std::min(value, all[index]);
      }
    }
  }

  // Spoils what it may, so that a caller that reads another worker's part is found out.
  void reduce_scatter(int64_t* values, Span<const int64_t> offsets) override {
    allreduce({values, offsets[size()]}, Reduction::sum);
    std::fill(values, values + offsets[rank_], 12345);
    std::fill(values + offsets[rank_ + 1], values + offsets[size()], 12345);
  }

  std::vector<uint8_t> allgather_bytes(Span<const uint8_t> bytes) override {
    return meeting_.exchange(rank_, bytes);
  }

 private:
  Meeting& meeting_;
  int32_t rank_;
};

}  // namespace

void run_workers(int32_t workers, int32_t threads, InstructionSet set,
                 const std::function<void(const Context&)>& body) {
  Meeting meeting(workers);
  std::vector<std::thread> running;
  running.reserve(workers);
  for (int32_t rank = 0; rank < workers; ++rank) {
    running.emplace_back([&, rank] {
      try {
        ThreadPool pool(threads);
        SharedMemoryCommunicator communicator(meeting, rank);
        body({pool, communicator, set});
      } catch (...) {
        meeting.abandon(std::current_exception());
      }
    });
  }
  for (std::thread& worker : running) worker.join();
  meeting.rethrow_failure();
}

void run_alone(const std::function<void(const Context&)>& body) {
  ThreadPool pool(1);
  SingleProcess communicator;
  body({pool, communicator, InstructionSet::portable});
}

std::vector<InstructionSet> available_instruction_sets() {
  std::vector<InstructionSet> sets;
  for (const auto set : {InstructionSet::portable, InstructionSet::avx2, InstructionSet::avx512,
                         InstructionSet::neon}) {
    if (is_available(set)) sets.push_back(set);
  }
  return sets;
}

}  // namespace kindling::testing
