#pragma once

#include <memory>

#include "numeric/backend.h"

namespace kindling::numeric {

// K-means copies a table of up to this size into tiles, and reads a larger one anew on each pass.
constexpr int64_t default_held_bytes = int64_t{1} << 31;

// It borrows the table and the context.
std::unique_ptr<Backend> make_cpu_backend(const Table& table, const Context& context,
                                          int64_t held_bytes = default_held_bytes);

}  // namespace kindling::numeric
