#pragma once

#include "numeric/backend.h"

namespace kindling::numeric {

// The first centres: as many as asked for, unless there are fewer distinct rows of positive weight.
// Each draw is keyed on a row's place among all workers' rows.
Matrix choose_start(const Fit& fit, Points& points, const KindlingKMeansOptions& options);

}  // namespace kindling::numeric
