#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "boosting/custom_gradients.h"
#include "boosting/dropout.h"
#include "boosting/round_grower.h"
#include "boosting/statistic_columns.h"
#include "data/input.h"
#include "metric/metric.h"
#include "predict/model.h"
#include "tree/backend_factory.h"

namespace kindling {

// The handles of a KindlingTrainerDescription, opened.
struct TrainerInputs {
  Input training;
  std::vector<Input> validation;
  const Model* initial_model = nullptr;
};

// The round loop. Its whole state follows from the trees so far and the round's number, so to
// continue from a saved model gives the bytes of an unbroken run.
class Trainer {
 public:
  // Borrows the context.
  Trainer(const KindlingTrainerDescription& description, TrainerInputs inputs,
          std::unique_ptr<BackendFactory> factory, const Context& context);

  // Every worker must ask. The arrays last as long as the trainer.
  KindlingDataSummary summarize();

  // Adds a round of trees, or none if it fails.
  void boost(float learning_rate, const GradientFunction& custom_gradients = nullptr);

  // Of a validation set.
  double score(int32_t index, const KindlingMetric& metric);
  Margins& validation_margins(int32_t index);

  // Reads the validation sets anew, and checks them.
  void read_validation();

  const Objective& objective() const { return *objective_; }
  const std::vector<float>& base_scores() const { return base_scores_; }
  int64_t tree_count() const { return size_of(trees_); }

  // As the model will have them, with sets of categories in place of any label statistics.
  const std::vector<Tree>& trees();

  // Gives up the first trees, with other weights unless those are null. The trainer is then spent.
  Model take_model(int64_t tree_count, const float* weights) &&;

 private:
  // Margins are brought up to date when they are asked for.
  struct Validation {
    Input input;
    std::unique_ptr<Margins> margins;    // null for the training set
    std::optional<int64_t> trees_added;  // none if the margins must start again
    std::vector<std::pair<KindlingMetric, ScoreFunction>> metrics;  // those asked for so far
  };

  int32_t leaf_size() const { return options_.vector_leaves != 0 ? objective_->output_count() : 1; }
  Span<const Tree> first_round() const {
    return {trees_.data(), round_ == 0 ? 0 : size_of(trees_) / round_};
  }
  void check_inputs() const;
  void choose_base_scores(const KindlingTrainerDescription& description, const Model* initial);
  void find_cuts(const TrainingJob& job);
  void add_statistics(int64_t first_row);
  void scale_defaults();
  TrainingJob describe_job() const;
  bool is_training_set(const Validation& validation) const {
    return &validation.input.dataset() == &training_.dataset();
  }
  bool is_stopped() const { return stop_check_ != nullptr && stop_check_(stop_context_) != 0; }
  void restart_training_margins(Span<const int64_t> dropped);
  std::vector<float> start_at_intercepts();
  std::vector<Tree> grow_first_round(RandomKey random, float learning_rate,
                                     const GradientFunction& custom_gradients);
  std::vector<Tree> grow_round(RandomKey random, float learning_rate,
                               const GradientFunction& custom_gradients);

  const Context& context_;
  std::unique_ptr<BackendFactory> factory_;
  std::unique_ptr<const StatisticColumns> statistics_;  // or null
  Input training_;
  int32_t feature_count_;  // without statistics
  std::vector<Validation> validation_;
  TreeOptions options_;
  Dropout dropout_;
  std::unique_ptr<const Objective> objective_;
  KindlingObjective objective_parameters_;
  std::vector<float> alphas_;        // of objective_parameters_
  std::vector<double> label_gains_;  // likewise
  bool custom_gradients_;
  bool fits_intercepts_ = false;  // beside the rows' base margins
  double total_weight_ = 0;       // if leaves are refitted
  RandomKey random_;
  KindlingStopCheck stop_check_;
  void* stop_context_;

  std::vector<float> base_scores_;
  std::vector<float> base_margins_;
  std::vector<Tree> trees_;
  std::vector<Tree> published_;  // under statistics, what trees() last gave
  int64_t round_;

  std::shared_ptr<const Cuts> cuts_;
  std::shared_ptr<const FeatureSummary> feature_summary_;
  std::optional<TargetSummary> target_summary_;  // once asked for
  std::unique_ptr<Backend> backend_;
  std::unique_ptr<RoundGrower> grower_;
  bool training_margins_current_ = false;
};

}  // namespace kindling
