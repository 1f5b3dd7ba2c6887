#pragma once

#include <vector>

#include "ml/backend.h"

namespace kindling::ml {

// Backend::sum_products.
std::vector<ProductSum> sum_products_on_cpu(const Table& table, const ProductGrid& grid,
                                            const Context& context);

}  // namespace kindling::ml
