#pragma once

#include "metric/scorer.h"
#include "tree/tree.h"

namespace kindling {

// One data set's margins, on the device that trains: a plane for each output.
class Margins {
 public:
  virtual ~Margins() = default;

  // To the rows' own base margins if they have them, and otherwise to these.
  virtual void reset(Span<const float> defaults) = 0;

  // From the host's memory.
  virtual void set(Planes<const float> margins) = 0;

  // The sums have the bits that a saved model would predict. The features are checked by the end
  // of the first call, even with no trees, and they or their bins may be kept from then on.
  virtual void add_trees(Span<const Tree* const> trees) = 0;

  virtual Scorer& scorer() = 0;
};

}  // namespace kindling
