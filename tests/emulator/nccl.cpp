// A stand-in for libnccl on emulated GPUs. Ranks may be threads or processes: they meet in a
// temporary folder, where each leaves a file for each collective. It is stricter than NCCL. To
// synchronise with an unfinished collective, which on hardware could hang, is a fault. An abort
// waits until every other rank has aborted or died, and tells them nothing.

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <vector>

#include "cuda/nccl/nccl_api.h"
#include "machine.h"

using namespace emulator;
using namespace kindling::cuda::nccl;
namespace fs = std::filesystem;

namespace {

// As in NCCL, ranks with different values of NCCL_HOSTID count as being on different machines.
int64_t identify_gpu() {
  const char* host = std::getenv("NCCL_HOSTID");
  const size_t host_hash = std::hash<std::string>()(host != nullptr ? host : "");
  return static_cast<int64_t>(host_hash + current_device);
}

// One rank's view of the folder. Step 0 is the joining, for which each rank leaves its GPU.
struct Member {
  fs::path file(int64_t step, int of_rank) const {
    return folder / (std::to_string(step) + "." + std::to_string(of_rank));
  }

  // Each rank holds a lock until it aborts, or until the system takes it from a dead process.
  int lock(int of_rank, int flags, int kind) const {
    const int descriptor = open(file(-2, of_rank).c_str(), flags | O_CLOEXEC, 0600);
    while (descriptor >= 0 && flock(descriptor, kind) != 0 && errno == EINTR) {
    }
    return descriptor;
  }

  void abort() {
    aborted = true;
    if (own_lock >= 0) close(own_lock);
    for (int other = 0; other < size; ++other) {
      if (const int theirs = lock(other, O_RDONLY, LOCK_SH); theirs >= 0) close(theirs);
    }
    std::error_code gone;
    fs::remove_all(folder, gone);
  }

  void leave(int64_t step, const int64_t* values, size_t count) const {
    const fs::path draft = file(-1, rank);
    std::ofstream(draft, std::ios::binary)
        .write(reinterpret_cast<const char*>(values), static_cast<std::streamsize>(8 * count));
    std::error_code gone;
    fs::rename(draft, file(step, rank), gone);
  }

  bool all_left(int64_t step) const {
    for (int other = 0; other < size; ++other) {
      if (!fs::exists(file(step, other))) return false;
    }
    return true;
  }

  // Empty unless that rank left exactly `count` values.
  std::vector<int64_t> read(int64_t step, int of_rank, size_t count) const {
    std::vector<int64_t> values(count + 1);
    std::ifstream stream(file(step, of_rank), std::ios::binary);
    stream.read(reinterpret_cast<char*>(values.data()),
                static_cast<std::streamsize>(8 * count + 8));
    values.resize(static_cast<size_t>(stream.gcount()) == 8 * count ? count : 0);
    return values;
  }

  std::string collect(int64_t step, int64_t* sums, size_t count) {
    if (aborted) return "";
    std::fill_n(sums, count, 0);
    for (int other = 0; other < size; ++other) {
      const std::vector<int64_t> values = read(step, other, count);
      if (values.size() != count) {
        hung = true;
        return "a collective is unfinished, or the ranks' counts differ";
      }
      for (size_t index = 0; index < count; ++index) sums[index] += values[index];
    }
    std::error_code gone;
    fs::remove(file(step - 1, rank), gone);  // every rank has read it, to have come this far
    return "";
  }

  fs::path folder;
  int size = 0;
  int rank = 0;
  int device = current_device;
  int64_t gpu = identify_gpu();
  int64_t steps = 0;
  int own_lock = -1;
  bool joined = false;
  bool hung = false;
  Result failure = Result::success;
  std::atomic<bool> aborted = false;
};

}  // namespace

struct ncclComm {
  std::shared_ptr<Member> member;  // shared with the stream's pending work
};

// NOLINTBEGIN(readability-identifier-naming): NVIDIA's names
extern "C" {

KINDLING_API Result ncclGetVersion(int* version) {
  *version = oldest_version;
  return Result::success;
}

KINDLING_API const char* ncclGetErrorString(Result result) {
  return result == Result::invalid_usage ? "invalid usage" : "an emulated failure";
}

KINDLING_API Result ncclGetUniqueId(UniqueId* id) {
  const std::string pattern = fs::temp_directory_path() / "kindling-nccl-XXXXXX";
  *id = {};
  pattern.copy(id->bytes.data(), id->bytes.size() - 1);
  return mkdtemp(id->bytes.data()) != nullptr ? Result::success : Result::system_error;
}

KINDLING_API Result ncclCommInitRankConfig(ncclComm** handle, int size, UniqueId id, int rank,
                                           Config* config) {
  if (config->magic != 0xcafebeef || config->blocking != 0 || rank < 0 || rank >= size) {
    return Result::invalid_argument;
  }
  const auto member = std::make_shared<Member>();
  member->folder = id.bytes.data();
  member->size = size;
  member->rank = rank;
  member->own_lock = member->lock(rank, O_RDWR | O_CREAT, LOCK_EX);
  member->leave(0, &member->gpu, 1);
  *handle = new ncclComm{member};
  ++LockedMachine()->counts.live_resources;
  return Result::in_progress;
}

KINDLING_API Result ncclCommGetAsyncError(ncclComm* handle, Result* state) {
  Member& member = *handle->member;
  if (!member.joined && member.all_left(0)) {
    member.joined = true;
    for (int other = 0; other < member.size; ++other) {
      if (other != member.rank && member.read(0, other, 1) == std::vector{member.gpu}) {
        member.failure = Result::invalid_usage;
      }
    }
  }
  *state = member.failure != Result::success ? member.failure
           : !fs::exists(member.folder)      ? Result::remote_error
           : member.joined                   ? Result::success
                                             : Result::in_progress;
  return Result::success;
}

KINDLING_API Result ncclCommAbort(ncclComm* handle) {
  handle->member->abort();
  const LockedMachine machine;
  // Destructors ignore faults, so a hang in one shows as a leak: hardware would not have come here.
  // So does the context that NCCL would start on the current device, if that is not the rank's own.
  if (!handle->member->hung && handle->member->device == current_device) {
    --machine->counts.live_resources;
  }
  delete handle;
  return Result::success;
}

KINDLING_API Result ncclAllReduce(const void* from, void* to, size_t count, DataType type,
                                  Operation operation, ncclComm* handle, cudaStream_t stream) {
  const std::shared_ptr<Member> member = handle->member;
  const LockedMachine machine;
  const DeviceMemory& memory = machine->memory(current_device);
  if (!member->joined || member->device != current_device) return Result::invalid_usage;
  if (type != DataType::int64 || operation != Operation::sum ||
      check_stream(*machine, stream) != cudaSuccess || !memory.is_allocated(from, 8 * count) ||
      !memory.is_allocated(to, 8 * count)) {
    return Result::invalid_argument;
  }
  ++machine->counts.collectives;
  if (machine->failing_collective.strikes()) member->failure = Result::system_error;

  const int64_t step = ++member->steps;
  stream->pending.emplace_back([=] {
    if (!member->aborted) member->leave(step, static_cast<const int64_t*>(from), count);
    return std::string();
  });
  stream->gates[stream->finished + stream->pending.size()] = [=] {
    return member->aborted || member->all_left(step);
  };
  stream->pending.emplace_back(
      [=] { return member->collect(step, static_cast<int64_t*>(to), count); });
  return Result::in_progress;
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming)
