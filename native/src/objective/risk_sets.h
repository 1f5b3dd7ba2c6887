#pragma once

#include <utility>
#include <vector>

#include "common/communicator.h"
#include "data/targets.h"

namespace kindling {

// Who is still at risk at each time, for Cox's partial likelihood with Breslow's rule for ties. A
// positive label is the time of an event, and any other is minus the time of censoring. A row of
// weight 2 counts as two rows.
struct RiskSets {
  struct Subject {
    uint32_t key;  // the latest time first
    uint32_t row;
    double hazard;  // exp(margin), over the greatest of them
    double weight;
    bool is_event;

    std::pair<double, double> tie_break() const { return {hazard, weight}; }
  };

  struct Time {
    int64_t first_subject;
    int64_t subject_count;
    double events;          // their weight
    double hazard_at_risk;  // of the subjects of this time and of later ones
  };

  // Fails with several workers. `user` names the objective or the metric.
  RiskSets(const Targets& targets, const float* margins, const Communicator& communicator,
           const char* user);

  std::vector<Subject> subjects;
  std::vector<Time> times;  // the latest first
};

}  // namespace kindling
