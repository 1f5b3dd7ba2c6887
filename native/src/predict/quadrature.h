#pragma once

#include <cstdint>
#include <vector>

namespace kindling {

struct QuadraturePoint {
  double position;
  double weight;
};

// The Gauss-Legendre rule on (0, 1), which integrates polynomials of degree below 2 * count
// exactly. It uses only + - * /, so it has the same bits on every platform.
std::vector<QuadraturePoint> gauss_legendre(int32_t count);

}  // namespace kindling
