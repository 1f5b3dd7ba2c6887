#include "cuda/nccl/nccl_group.h"

#include <chrono>
#include <thread>

#include "common/error.h"

namespace kindling::cuda {
namespace {

using nccl::Result;
using Clock = std::chrono::steady_clock;

constexpr auto spin_time = std::chrono::milliseconds(20);
constexpr auto nap = std::chrono::milliseconds(1);

// NCCL often notices a lost peer before the job does, but the job learns the cause.
constexpr auto time_to_learn_cause = std::chrono::seconds(2);

bool has_failed(Result result) {
  return result != Result::success && result != Result::in_progress;
}

}  // namespace

NcclGroup::NcclGroup(Communicator& workers, Stream& stream)
    : workers_(workers), stream_(stream), api_(workers.nccl_library()) {}

// Unlike a destroy, an abort ends it in any state. NCCL selects the current device again
// afterwards, which would start a context on GPU 0 if no other had been chosen.
NcclGroup::~NcclGroup() {
  stream_.depend_on_peers(nullptr);
  if (handle_ == nullptr) return;
  const DeviceScope scope(stream_.device(), std::nothrow);
  api_.abort(handle_);
}

// Not in the constructor, whose failure would abort at once.
void NcclGroup::join() {
  std::vector<nccl::UniqueId> ids(workers_.rank() == 0 ? 1 : 0);
  if (!ids.empty()) check(api_.get_unique_id(ids.data()), "make an id");
  ids = workers_.allgather(std::move(ids));

  nccl::Config config;
  config.blocking = 0;
  check(api_.init_rank(&handle_, workers_.size(), ids.at(0), workers_.rank(), &config),
        "join the GPUs");
  poll("join the GPUs", [] { return true; });
}

void NcclGroup::allreduce(Span<int64_t> array) {
  const char* action = "sum the histograms";
  stream_.await_peers();
  may_finish_ = false;  // unless all of this succeeds
  stream_.depend_on_peers([this, action] {
    if (!std::exchange(may_finish_, false)) {
      fail(KINDLING_STATUS_DEVICE, "NCCL cannot be used after an earlier failure.");
    }
    poll(action, [&] { return stream_.is_idle(); });
  });
  if (handle_ == nullptr) join();
  check(api_.allreduce(array.data(), array.data(), array.size(), nccl::DataType::int64,
                       nccl::Operation::sum, handle_, stream_.handle()),
        action);

  // NCCL queues the sums from a thread of its own, which starts while the GPU is still making them.
  poll(action, [] { return true; });
  may_finish_ = true;
}

void NcclGroup::poll(const char* action, FunctionView<bool()> is_done) {
  const Clock::time_point start = Clock::now();
  while (true) {
    Result state = Result::success;
    check(api_.get_async_error(handle_, &state), action);
    check(state, action);
    if (state == Result::success && is_done()) return;

    const Clock::duration waited = Clock::now() - start;
    workers_.check_wait(std::chrono::duration<double>(waited).count());
    waited < spin_time ? std::this_thread::yield() : std::this_thread::sleep_for(nap);
  }
}

void NcclGroup::check(Result result, const char* action) {
  if (!has_failed(result)) return;
  if (result == Result::remote_error || result == Result::system_error) {
    for (const auto end = Clock::now() + time_to_learn_cause; Clock::now() < end;) {
      workers_.check_wait(0);
      std::this_thread::sleep_for(nap);
    }
  }
  fail(KINDLING_STATUS_DEVICE, "NCCL failed to ", action, ": ", api_.get_error_string(result),
       " (NCCL error ", static_cast<int>(result), "). Each worker needs a GPU of its own. ",
       "NCCL_DEBUG=WARN makes NCCL say more.");
}

}  // namespace kindling::cuda
