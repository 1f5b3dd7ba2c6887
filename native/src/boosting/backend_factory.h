#pragma once

#include <memory>

#include "boosting/input.h"
#include "tree/backend.h"
#include "tree/tree.h"
#include "tree/tree_options.h"

namespace kindling {

// What the round loop needs from a device, without knowing which.
class BackendFactory {
 public:
  virtual ~BackendFactory() = default;

  // Bins the training rows. The backend borrows the input, the options and the context.
  virtual std::unique_ptr<Backend> make_backend(const Input& training,
                                                const std::shared_ptr<const Cuts>& cuts,
                                                const TreeOptions& options,
                                                const BackendShape& shape,
                                                const Context& context) const = 0;

  // Makes one pass over the features. The sums have the bits that a saved model would predict.
  virtual void add_trees(Span<const Tree* const> trees, const Source& source, Planes<float> margins,
                         const Context& context) const = 0;
};

}  // namespace kindling
