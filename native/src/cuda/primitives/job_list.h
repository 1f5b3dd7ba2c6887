#pragma once

#include "cuda/primitives/search.h"
#include "cuda/runtime/stream.h"

namespace kindling::cuda {

// Gathers Jobs on the host.
template <typename Job>
class JobList {
 public:
  void add(Job job, int64_t tiles) {
    job.first_tile = tile_count_;
    jobs_.push_back(job);
    tile_count_ += tiles;
  }

  // Sends other arrays in the same copy. Gives the Jobs, and then where each of those is.
  template <typename... Arrays>
  auto send(Stream& stream, const Arrays&... arrays) const {
    const auto count_jobs = [&](const Job* items, auto*... others) {
      return std::tuple(Jobs<Job>{items, static_cast<int32_t>(jobs_.size()), tile_count_},
                        others...);
    };
    return std::apply(count_jobs, stream.send_together(jobs_, arrays...));
  }

 private:
  std::vector<Job> jobs_;
  int64_t tile_count_ = 0;
};

}  // namespace kindling::cuda
