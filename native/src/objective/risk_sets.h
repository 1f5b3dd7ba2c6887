#pragma once

#include <vector>

#include "common/communicator.h"
#include "data/targets.h"

namespace kindling {

// Who is still at risk at each time, for Cox's partial likelihood with Breslow's rule for ties. A
// positive label is the time of an event, and any other is minus the time of censoring. As in
// XGBoost, weights play no part, except that rows of weight zero are left out.
struct RiskSets {
  struct Subject {
    uint32_t key;  // the latest time first
    uint32_t row;
    double hazard;  // exp(margin), over the greatest of them

    double tie_break() const { return hazard; }
  };

  struct Time {
    int64_t first_subject;
    int64_t subject_count;
    int64_t events;
    double hazard_at_risk;  // of the subjects of this time and of later ones
  };

  // Fails with several workers. `user` names the objective or the metric.
  RiskSets(const Targets& targets, const float* margins, const Communicator& communicator,
           const char* user);

  std::vector<Subject> subjects;
  std::vector<Time> times;  // the latest first
};

}  // namespace kindling
