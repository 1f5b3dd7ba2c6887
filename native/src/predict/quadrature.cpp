#include "predict/quadrature.h"

namespace kindling {
namespace {

constexpr double pi = 3.14159265358979323846;

// Taylor's series, for angles up to pi.
double cosine(double angle) {
  double sum = 1;
  for (int32_t power = 30; power > 0; power -= 2) {
    sum = 1 - sum * angle * angle / (power * (power - 1));
  }
  return sum;
}

struct Legendre {
  double value;
  double slope;
};

// k P(k) = (2k - 1) x P(k - 1) - (k - 1) P(k - 2)
Legendre legendre(int32_t degree, double x) {
  double lower = 1;
  double value = x;
  for (int32_t k = 2; k <= degree; ++k) {
    const double next = ((2 * k - 1) * x * value - (k - 1) * lower) / k;
    lower = value;
    value = next;
  }
  return {value, degree * (x * value - lower) / (x * x - 1)};
}

}  // namespace

std::vector<QuadraturePoint> gauss_legendre(int32_t count) {
  std::vector<QuadraturePoint> points;
  for (int32_t index = 0; index < count; ++index) {
    // Newton's method doubles the correct digits of this estimate of a root at each step.
    double root = cosine(pi * (index + 0.75) / (count + 0.5));
    for (int32_t step = 0; step < 6; ++step) {
      const Legendre at = legendre(count, root);
      root -= at.value / at.slope;
    }
    const double slope = legendre(count, root).slope;
    points.push_back({(1 - root) / 2, 1 / ((1 - root * root) * slope * slope)});
  }
  return points;
}

}  // namespace kindling
