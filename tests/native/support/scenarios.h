#pragma once

#include "support/training.h"

namespace kindling::testing {

struct Job {
  Table table;
  KindlingTrainerDescription description = default_description();
};

struct Scenario {
  Job job() const {
    Job made{Table::mixed(rows, columns, 7)};
    adjust(made);
    return made;
  }

  const char* name;
  int64_t rows;
  int64_t columns;
  void (*adjust)(Job&);
};

// Each way that the grower can be driven.
std::vector<Scenario> scenarios();

}  // namespace kindling::testing
