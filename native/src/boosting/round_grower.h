#pragma once

#include <atomic>
#include <deque>
#include <functional>
#include <vector>

#include "tree/grower.h"

namespace kindling {

// Grows the trees of a round: one after another, or where the backend allows, a thread to an
// output.
class RoundGrower {
 public:
  // is_stopped is asked now and then, and only on the thread that calls grow.
  RoundGrower(const TreeOptions& options, const Cuts& cuts, Backend& backend,
              const Context& context, std::function<bool()> is_stopped);

  // Takes the first tree's outputs, and the key from which each tree draws its own.
  std::vector<Tree> grow(const TreeRequest& round, int32_t outputs);

 private:
  void check_stop(bool is_caller);

  const TreeOptions& options_;
  const Context& context_;
  std::function<bool()> is_stopped_;
  std::atomic<bool> stopping_{false};
  std::deque<Grower> growers_;  // by thread, if there are several
};

}  // namespace kindling
