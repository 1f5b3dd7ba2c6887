#pragma once

#include <vector>

#include "numeric/backend.h"

namespace kindling::numeric {

// Backend::sum_products.
std::vector<ProductSum> sum_products_on_cpu(const Table& table, const ProductGrid& grid,
                                            const Context& context);

}  // namespace kindling::numeric
