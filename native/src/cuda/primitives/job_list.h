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

  // Leaves the list empty.
  Jobs<Job> send(Stream& stream) {
    const Jobs<Job> sent{stream.send_to_scratch(jobs_), static_cast<int32_t>(jobs_.size()),
                         tile_count_};
    jobs_.clear();
    tile_count_ = 0;
    return sent;
  }

 private:
  std::vector<Job> jobs_;
  int64_t tile_count_ = 0;
};

}  // namespace kindling::cuda
