#include "cuda/nccl/nccl_api.h"

#ifdef __linux__
#include <dlfcn.h>
#endif

#include "common/error.h"

namespace kindling::cuda::nccl {
namespace {

[[noreturn]] void refuse(const std::string& reason) {
  fail(KINDLING_STATUS_DEVICE, "NCCL cannot be used: ", reason,
       ". Install NCCL 2.17 or later, or turn it off to exchange histograms through the host.");
}

}  // namespace

#ifdef __linux__

Api::Api(const std::string& library) {
  void* handle = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) refuse(dlerror());
  const auto find = [&](auto& function, const char* name) {
    function = reinterpret_cast<std::decay_t<decltype(function)>>(dlsym(handle, name));
    if (function == nullptr) refuse(concatenate(library, " has no ", name));
  };

  find(get_version, "ncclGetVersion");
  int version = 0;
  if (get_version(&version) != Result::success || version < oldest_version) {
    refuse(concatenate(library, " has the version code ", version));
  }
  find(get_error_string, "ncclGetErrorString");
  find(get_unique_id, "ncclGetUniqueId");
  find(init_rank, "ncclCommInitRankConfig");
  find(get_async_error, "ncclCommGetAsyncError");
  find(abort, "ncclCommAbort");
  find(allreduce, "ncclAllReduce");
}

#else

Api::Api(const std::string&) { refuse("it exists only for Linux"); }

#endif

}  // namespace kindling::cuda::nccl
