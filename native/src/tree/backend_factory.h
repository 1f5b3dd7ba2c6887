#pragma once

#include <memory>

#include "data/input.h"
#include "tree/backend.h"
#include "tree/tree_options.h"

namespace kindling {

// What is to be trained. A backend borrows all that this does.
struct TrainingJob {
  const Input& training;
  const Objective& objective;
  const TreeOptions& options;
  BackendShape shape;
  bool drops_trees;  // and so adds up the training margins anew in most rounds
};

// What the round loop needs from a device, without knowing which. It must outlive what it makes.
class BackendFactory {
 public:
  virtual ~BackendFactory() = default;

  // The trainer calls these in this order.
  virtual CutsAndSummary find_cuts(const TrainingJob& job) = 0;
  virtual std::unique_ptr<Backend> make_backend(const TrainingJob& job,
                                                const std::shared_ptr<const Cuts>& cuts) = 0;

  // For a validation set, which they borrow. The cuts are those of the training rows.
  virtual std::unique_ptr<Margins> make_margins(const Input& input, int32_t outputs,
                                                const std::shared_ptr<const Cuts>& cuts) = 0;
};

}  // namespace kindling
