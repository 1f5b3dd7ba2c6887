#pragma once

#include <functional>
#include <string>
#include <vector>

#include "objective/objective.h"

namespace kindling::testing {

struct Row {
  std::vector<float> labels;
  std::vector<float> margins;
  float weight = 1;
  int32_t group = -1;  // none
};

// Row-major, with a gradient and a hessian for each output.
struct Gradients {
  std::vector<float> gradients;
  std::vector<float> hessians;
};

// An objective, with XGBoost's defaults, and rows to try it on.
struct Problem {
  explicit Problem(KindlingObjectiveKind kind, std::vector<Row> initial_rows = {});

  // Seeded rows whose labels suit the kind. Labels and margins have many ties.
  static Problem random(KindlingObjectiveKind kind, int32_t row_count, bool weighted);

  // One label and one margin a row.
  static Problem of(KindlingObjectiveKind kind, const std::vector<float>& labels,
                    const std::vector<float>& margins = {});

  // Whole groups move together.
  Problem reversed() const;
  Problem without_weightless_rows() const;

  // The rows of one worker. Shards are uneven and hold whole groups, and the second is empty.
  Problem shard(const Communicator& communicator) const;

  Targets targets() const;
  std::vector<float> margin_planes() const;
  std::vector<float> base_scores(const Context& context) const;
  Gradients differentiate(const Context& context) const;
  double score(const KindlingMetric& metric, const Context& context) const;

  // The same with one worker and one thread.
  std::vector<float> base_scores() const;
  Gradients differentiate() const;
  double score(const KindlingMetric& metric) const;

  KindlingObjective objective;
  std::vector<Row> rows;
  int64_t first_row = 0;
};

std::vector<KindlingObjectiveKind> all_objective_kinds();

// Runs the body on each worker of several mixes of workers, threads and instruction sets.
void run_everywhere(bool several_workers, const std::function<void(const Context&)>& body);

// The message of the Error that the body throws, after "row N: " if it names one.
std::string failure_of(const std::function<void()>& body);

}  // namespace kindling::testing
