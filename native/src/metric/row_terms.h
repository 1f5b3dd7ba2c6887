// The metrics that are a weighted mean over rows, for the host and for a device.
#pragma once

#include <variant>

#include "math/loss/failure_time.h"
#include "math/transform.h"

namespace kindling {

// Planes of a data set's predictions and labels.
struct ScoredPlanes {
  int64_t rows;
  int32_t outputs;
  const float* predictions;
  const float* labels;
  const float* alphas;  // one an output, for quantiles and expectiles

  KINDLING_HOST_DEVICE float prediction(int64_t output, int64_t row) const {
    return predictions[output * rows + row];
  }
  KINDLING_HOST_DEVICE float label(int64_t plane, int64_t row) const {
    return labels[plane * rows + row];
  }
};

// A loss(value, label) whose outputs each have a label of their own.
template <typename Loss>
struct OfOwnLabel {
  Loss loss;

  KINDLING_HOST_DEVICE double operator()(const ScoredPlanes& set, int32_t output,
                                         int64_t row) const {
    return loss(set.prediction(output, row), set.label(output, row));
  }
};

struct SquaredError {
  KINDLING_HOST_DEVICE double operator()(double value, double label) const {
    return math::square(value - label);
  }
};

struct SquaredLogError {
  KINDLING_HOST_DEVICE double operator()(double value, double label) const {
    return math::square(math::log1p((value - label) / (1 + label)));
  }
};

struct AbsoluteError {
  KINDLING_HOST_DEVICE double operator()(double value, double label) const {
    return math::abs(value - label);
  }
};

struct RelativeError {
  KINDLING_HOST_DEVICE double operator()(double value, double label) const {
    return math::abs((value - label) / label);
  }
};

// slope^2 * (sqrt(1 + (residual / slope)^2) - 1), in a form that does not cancel.
struct PseudoHuberError {
  double slope;

  KINDLING_HOST_DEVICE double operator()(double value, double label) const {
    const double squared = math::square(value - label);
    return squared / (1 + math::sqrt(1 + squared / (slope * slope)));
  }
};

struct ClassificationError {
  float threshold;

  KINDLING_HOST_DEVICE double operator()(float value, float label) const {
    return value > threshold ? 1 - label : label;
  }
};

// The floors of this and the following losses are XGBoost's.
KINDLING_HOST_DEVICE inline float log_of_probability(float probability) {
  return math::log(math::max(probability, 1e-16F));
}

struct LogLoss {
  KINDLING_HOST_DEVICE double operator()(float probability, float label) const {
    return -label * log_of_probability(probability) -
           (1 - label) * log_of_probability(1 - probability);
  }
};

struct PoissonLogLoss {
  KINDLING_HOST_DEVICE double operator()(double value, double label) const {
    const double mean = math::max(value, 1e-16);
    return math::log_factorial(label) + mean - label * math::log(mean);
  }
};

struct GammaLogLoss {
  KINDLING_HOST_DEVICE double operator()(double value, double label) const {
    const double mean = math::max(value, 1e-6);
    return label / mean + math::log(mean);
  }
};

struct GammaDeviance {
  KINDLING_HOST_DEVICE double operator()(double value, double label) const {
    const double ratio = (label + 1e-6) / (value + 1e-6);
    return 2 * (ratio - math::log(ratio) - 1);
  }
};

struct TweedieLogLoss {
  double power;

  // The Box-Cox transform without its constant: value^exponent / exponent, and the log at zero.
  KINDLING_HOST_DEVICE static double power_term(double log_value, double exponent) {
    return exponent == 0 ? log_value : math::exp(exponent * log_value) / exponent;
  }

  KINDLING_HOST_DEVICE double operator()(double mean, double label) const {
    const double log_mean = math::log(mean);
    return power_term(log_mean, 2 - power) - label * power_term(log_mean, 1 - power);
  }
};

// An error from the row's one label, times alpha below it and 1 - alpha above it.
template <typename Error>
struct Asymmetric {
  KINDLING_HOST_DEVICE double operator()(const ScoredPlanes& set, int32_t output,
                                         int64_t row) const {
    const float value = set.prediction(output, row);
    const double alpha = set.alphas[output];
    return (value >= set.label(0, row) ? 1 - alpha : alpha) * Error{}(value, set.label(0, row));
  }
};

// These and the rest have one term a row.
struct MulticlassError {
  KINDLING_HOST_DEVICE double operator()(const ScoredPlanes& set, int32_t, int64_t row) const {
    int32_t best = 0;
    for (int32_t other = 1; other < set.outputs; ++other) {
      if (set.prediction(other, row) > set.prediction(best, row)) best = other;
    }
    return static_cast<float>(best) != set.label(0, row) ? 1.0 : 0.0;
  }
};

struct MulticlassLogLoss {
  KINDLING_HOST_DEVICE static float probability_of_label(const ScoredPlanes& set, int64_t row) {
    return set.prediction(static_cast<int32_t>(set.label(0, row)), row);
  }

  KINDLING_HOST_DEVICE double operator()(const ScoredPlanes& set, int32_t, int64_t row) const {
    return -log_of_probability(probability_of_label(set, row));
  }
};

// For survival, the predictions are margins, and the labels are the bounds of the time.
struct IntervalAccuracy {
  KINDLING_HOST_DEVICE double operator()(const ScoredPlanes& set, int32_t, int64_t row) const {
    const double time = math::exp(static_cast<double>(set.prediction(0, row)));
    return time >= set.label(0, row) && time <= set.label(1, row) ? 1.0 : 0.0;
  }
};

template <typename Loss>
struct OfTimeBounds {
  Loss loss;

  KINDLING_HOST_DEVICE double operator()(const ScoredPlanes& set, int32_t, int64_t row) const {
    return loss.value(set.prediction(0, row), set.label(0, row), set.label(1, row));
  }
};

using RowTerm =
    std::variant<OfOwnLabel<SquaredError>, OfOwnLabel<SquaredLogError>, OfOwnLabel<AbsoluteError>,
                 OfOwnLabel<RelativeError>, OfOwnLabel<PseudoHuberError>,
                 OfOwnLabel<ClassificationError>, OfOwnLabel<LogLoss>, OfOwnLabel<PoissonLogLoss>,
                 OfOwnLabel<GammaLogLoss>, OfOwnLabel<GammaDeviance>, OfOwnLabel<TweedieLogLoss>,
                 Asymmetric<AbsoluteError>, Asymmetric<SquaredError>, MulticlassError,
                 MulticlassLogLoss, IntervalAccuracy, OfTimeBounds<FailureTimeLoss<NormalNoise>>,
                 OfTimeBounds<FailureTimeLoss<LogisticNoise>>,
                 OfTimeBounds<FailureTimeLoss<ExtremeNoise>>>;

}  // namespace kindling
