#pragma once

#include "common/context.h"
#include "data/targets.h"

// XGBoost's defaults suit labels and weights of about one: a leaf needs a hessian of 1, lambda is
// 1, and a split must gain 1e-6. In much smaller units they would stop every split, so there they
// shrink with the data. Everything here is over the rows of all workers.
namespace kindling {

// How a loss's terms differ from those that the defaults suit.
struct LossUnits {
  double hessian = 1;
  double step = 1;       // of a leaf, so that a gain is in units of hessian * step^2
  double leaf_rows = 1;  // how many rows make a leaf reliable
};

// The size itself if it is below a tenth, and otherwise one.
double small_unit(double size);

// The unit of the mean weight, of the rows that have any.
double weight_unit(const Targets& targets, const Context& context);

// A quantile of a few rows is far noisier than their mean. Its leaves need ten rows beyond it, but
// no more than 40 in all, nor than a fiftieth of the data.
LossUnits quantile_units(Span<const float> alphas, const Targets& targets, const Context& context);

// The unit of the labels' standard deviation: the least, with several targets.
double spread_unit(const Targets& targets, int32_t planes, const Context& context);

// The unit of the mean of the labels above zero: the least, with several targets.
double positive_label_unit(const Targets& targets, int32_t planes, const Context& context);

}  // namespace kindling
