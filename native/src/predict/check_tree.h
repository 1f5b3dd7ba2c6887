#pragma once

#include <cstdint>

#include "kindling.h"

namespace kindling {

// Fails, for tree `index` of a model, with the node and XGBoost's name for the faulty field.
// Nodes that the root does not reach are not checked: pruning leaves rubbish in them.
void check_tree(const KindlingTree& tree, int64_t index, int64_t feature_count,
                int32_t output_count);

}  // namespace kindling
