// The part of NCCL that we call, as nccl.h of release 2.17 declares it. Later releases keep these
// declarations. The library is loaded when a job needs it, so nothing else depends on it.
#pragma once

#include <array>
#include <climits>
#include <cstddef>
#include <string>

// NOLINTBEGIN(readability-identifier-naming): NVIDIA's names
struct CUstream_st;
struct ncclComm;
// NOLINTEND(readability-identifier-naming)

namespace kindling::cuda::nccl {

enum class Result : int {
  success = 0,
  system_error = 2,
  invalid_argument = 4,
  invalid_usage = 5,
  remote_error = 6,
  in_progress = 7
};
enum class DataType : int { int64 = 4 };
enum class Operation : int { sum = 0 };

constexpr int oldest_version = 21700;

struct UniqueId {
  std::array<char, 128> bytes;
};

// ncclConfig_t. Its size and version tell a newer library which fields it has.
struct Config {
  size_t size = sizeof(Config);
  unsigned magic = 0xcafebeef;
  unsigned version = oldest_version;
  int blocking = INT_MIN;  // INT_MIN leaves a field to the library
  int cluster_size = INT_MIN;
  int fewest_blocks = INT_MIN;
  int most_blocks = INT_MIN;
  const char* network = nullptr;
};

struct Api {
  // Takes a name or a path. The library stays loaded, since its threads may outlive any job.
  explicit Api(const std::string& library);

  Result (*get_version)(int* version);
  const char* (*get_error_string)(Result result);
  Result (*get_unique_id)(UniqueId* id);
  Result (*init_rank)(ncclComm** communicator, int size, UniqueId id, int rank, Config* config);
  Result (*get_async_error)(ncclComm* communicator, Result* state);
  Result (*abort)(ncclComm* communicator);
  Result (*allreduce)(const void* from, void* to, size_t count, DataType type, Operation operation,
                      ncclComm* communicator, CUstream_st* stream);
};

}  // namespace kindling::cuda::nccl
