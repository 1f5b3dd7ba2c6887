#pragma once

#include <memory>

#include "cpu/score/page_router.h"

namespace kindling {

// A validation set, binned once by the training cuts, so that a round need not read it again.
class BinnedValidation {
 public:
  // Checks every value. It borrows the margins and the context.
  BinnedValidation(const Source& source, std::shared_ptr<const Cuts> cuts, Planes<float> margins,
                   const Context& context);

  // Adds to the margins the bits that prediction would. It does nothing and gives false if a tree
  // needs the values themselves.
  bool add_trees(Span<const Tree* const> trees);

 private:
  std::shared_ptr<const Cuts> cuts_;
  std::unique_ptr<const CodedRows> rows_;
  Planes<float> margins_;
  Executor& executor_;
  std::vector<PageRouter> routers_;  // by thread
};

}  // namespace kindling
