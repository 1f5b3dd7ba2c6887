#include "boosting/trainer.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "common/error.h"
#include "objective/intercept.h"
#include "objective/row_sums.h"
#include "tree/leaf_values.h"

namespace kindling {
namespace {

void check_finite_labels(const Targets& targets) {
  for (int64_t index = 0; index < size_of(targets.labels); ++index) {
    if (std::isinf(targets.labels[index]))
      fail_at(index % targets.rows, -1, "The label is infinite.");
  }
}

// Marks a failure of the body as that validation set's.
template <typename Body>
void in_validation_set(int32_t index, const Body& body) {
  try {
    body();
  } catch (const Error& error) {
    throw Error(error.status(), error.what(), error.row(), error.column(), index);
  }
}

int64_t rows_of_lower_ranks(int64_t rows, Communicator& communicator) {
  const std::vector<int64_t> all = communicator.allgather(std::vector<int64_t>{rows});
  return std::accumulate(all.begin(), all.begin() + communicator.rank(), int64_t{0});
}

// Zero if the objective's labels are not classes.
int32_t count_classes(const KindlingObjective& objective) {
  switch (objective.kind) {
    case KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC:
    case KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW:
    case KINDLING_OBJECTIVE_KIND_BINARY_HINGE:
      return 2;
    case KINDLING_OBJECTIVE_KIND_SOFTMAX:
    case KINDLING_OBJECTIVE_KIND_SOFTPROB:
      return objective.output_count;
    default:
      return 0;
  }
}

// A parameter that is not given is NaN.
bool is_same_metric(const KindlingMetric& first, const KindlingMetric& second) {
  return first.kind == second.kind && first.empty_group_is_zero == second.empty_group_is_zero &&
         bit_cast<uint64_t>(first.parameter) == bit_cast<uint64_t>(second.parameter);
}

bool has_split(Span<const Tree> trees) {
  return std::any_of(trees.begin(), trees.end(), [](const Tree& tree) { return !tree.is_leaf(0); });
}

// Whether a split made a child that min_child_weight does not allow.
bool has_lighter_child(Span<const Tree> trees, float min_child_weight) {
  return std::any_of(trees.begin(), trees.end(), [&](const Tree& tree) {
    const auto is_lighter = [&](float cover) { return cover < min_child_weight; };
    return !tree.covers.empty() &&
           std::any_of(tree.covers.begin() + 1, tree.covers.end(), is_lighter);
  });
}

}  // namespace

Trainer::Trainer(const KindlingTrainerDescription& description, TrainerInputs inputs,
                 std::unique_ptr<BackendFactory> factory, const Context& context)
    : context_(context),
      factory_(std::move(factory)),
      training_(std::move(inputs.training)),
      feature_count_(static_cast<int32_t>(training_.dataset().columns())),
      options_(description.trees, feature_count_),
      dropout_(description.dropout),
      objective_(make_objective(description.objective)),
      objective_parameters_(description.objective),
      custom_gradients_(description.custom_gradients != 0),
      random_(description.seed),
      stop_check_(description.stop_check),
      stop_context_(description.stop_context),
      round_(description.first_round) {
  require(round_ >= 0, "The first round is negative.");
  if (const float* alphas = objective_parameters_.alphas) {
    alphas_.assign(alphas, alphas + objective_->output_count());
    objective_parameters_.alphas = alphas_.data();
  }
  if (const double* gains = objective_parameters_.label_gains) {
    label_gains_.assign(gains, gains + std::max(0, objective_parameters_.label_gain_count));
    objective_parameters_.label_gains = label_gains_.data();
  }
  for (Input& input : inputs.validation) validation_.push_back({std::move(input), {}, {}, {}});
  check_inputs();

  choose_base_scores(description, inputs.initial_model);
  const TrainingJob job = describe_job();
  find_cuts(job);
  scale_defaults();
  options_.count_rows(cuts_->weighted_rows());
  if (objective_->robust_fit() != nullptr)
    total_weight_ = total_weight(training_.targets(), context_);
  backend_ = factory_->make_backend(job, cuts_);
  grower_ = std::make_unique<RoundGrower>(options_, *cuts_, *backend_, context_,
                                          [this] { return is_stopped(); });

  restart_training_margins({});
  read_validation();  // so that bad data is found now, not after the first round
}

void Trainer::find_cuts(const TrainingJob& job) {
  if (options_.statistics_from > 0) add_statistics(job.shape.first_row);
  const CutsAndSummary found = factory_->find_cuts(job);
  if (!statistics_) {
    cuts_ = found.cuts;
    feature_summary_ = found.summary;
    return;
  }
  cuts_ = std::make_shared<const Cuts>(statistics_->without_sets(*found.cuts, options_));
  for (Tree& tree : trees_) tree = statistics_->restore(tree, *cuts_);
}

// From here on, the inputs and the trees are in terms of the wider rows.
void Trainer::add_statistics(int64_t first_row) {
  if (custom_gradients_) objective_->check(training_.targets());
  const CutsAndSummary own =
      training_.dataset().cuts_and_summary(training_.source(), options_.max_bin, context_);
  statistics_ =
      StatisticColumns::find(training_, *own.cuts, *objective_, base_margins_, options_,
                             random_.with(0).with(RandomUse::statistics), first_row, context_);
  if (!statistics_) return;
  feature_summary_ = own.summary;
  statistics_->add_to(options_);
  training_ = statistics_->add_to_training(training_, context_.executor);

  // The training rows too are scored as new rows, which is what the model will make of them.
  for (Validation& validation : validation_) {
    validation.input = statistics_->add_to_new_rows(validation.input, context_.executor);
  }
}

const std::vector<Tree>& Trainer::trees() {
  if (!statistics_) return trees_;
  for (size_t index = 0; dropout_.is_enabled() && index < published_.size(); ++index) {
    published_[index].weight = trees_[index].weight;
  }
  while (published_.size() < trees_.size()) {
    published_.push_back(statistics_->publish(trees_[published_.size()], *cuts_));
  }
  return published_;
}

void Trainer::read_validation() {
  for (int32_t index = 0; index < size_of(validation_); ++index) {
    Validation& validation = validation_[index];
    validation.margins.reset();
    validation.trees_added.reset();
    in_validation_set(index, [&] { validation_margins(index); });
  }
}

void Trainer::check_inputs() const {
  const auto check_targets = [&](const Input& input) {
    custom_gradients_ ? check_finite_labels(input.targets()) : objective_->check(input.targets());
    input.check_base_margins(objective_->output_count());
  };
  check_targets(training_);
  for (int32_t index = 0; index < size_of(validation_); ++index) {
    const Validation& validation = validation_[index];
    in_validation_set(index, [&] { check_targets(validation.input); });
    if (validation.input.dataset().columns() != training_.dataset().columns()) {
      fail_at(-1, -1, "The validation data has ", validation.input.dataset().columns(),
              " features, but the training data has ", training_.dataset().columns(), ".");
    }
  }
}

void Trainer::choose_base_scores(const KindlingTrainerDescription& description,
                                 const Model* initial) {
  const int32_t outputs = objective_->output_count();
  if (initial != nullptr) {
    require(!initial->is_linear(), "Trees cannot be added to a linear model.");
    require(initial->feature_count() == training_.dataset().columns(), "The initial model has ",
            initial->feature_count(), " features, but the data has ", training_.dataset().columns(),
            ".");
    require(initial->objective().output_count() == outputs, "The initial model has ",
            initial->objective().output_count(), " outputs, but the objective has ", outputs, ".");
    base_scores_ = initial->base_scores();
    trees_ = initial->trees();
    require(trees_.empty() || trees_.back().leaf_size == leaf_size(), "multi_strategy must be ",
            leaf_size() == 1 ? "multi_output_tree" : "one_output_per_tree",
            ", as in the initial model.");
  } else if (description.base_scores != nullptr) {
    base_scores_ =
        objective_->base_scores_for({description.base_scores, description.base_scores + outputs});
  } else {
    if (custom_gradients_) objective_->check(training_.targets());
    base_scores_ = objective_->estimate_base_scores(training_.targets(), context_);
  }
  base_margins_ = objective_->to_margins(base_scores_);

  // A worker with no rows cannot tell whether the rows have base margins.
  const bool has_margins =
      context_.communicator.reduce(training_.targets().base_margin_width, Reduction::maximum) > 0;
  fits_intercepts_ = has_margins && description.fit_intercept != 0 && !custom_gradients_;
}

void Trainer::scale_defaults() {
  // What a custom objective's labels mean is its own affair.
  const Targets& targets = training_.targets();
  if (custom_gradients_) {
    options_.scale_defaults({weight_unit(targets, context_), 1}, false);
  } else {
    options_.scale_defaults(objective_->units(targets, context_),
                            objective_->robust_fit() != nullptr);
  }

  // The initial model's first round shows whether grow_first_round lifted the default.
  if (options_.min_child_weight_is_default != 0 &&
      has_lighter_child(first_round(), options_.min_child_weight)) {
    options_.min_child_weight = 0;
  }
}

TrainingJob Trainer::describe_job() const {
  const int32_t outputs = objective_->output_count();
  const BackendShape shape{outputs, leaf_size(),
                           rows_of_lower_ranks(training_.targets().rows, context_.communicator),
                           options_.leaf_limit(), options_.parallel_trees};
  return {training_, *objective_, options_, shape, dropout_.is_enabled()};
}

KindlingDataSummary Trainer::summarize() {
  if (!target_summary_) {
    target_summary_ =
        summarize_targets(training_.targets(), count_classes(objective_parameters_), context_);
  }
  return {cuts_->weighted_rows(),
          feature_summary_->digest.high,
          feature_summary_->digest.low,
          feature_summary_->features.view(),
          target_summary_->labels.view(),
          target_summary_->weights.view(),
          target_summary_->base_margins.view()};
}

void Trainer::boost(float learning_rate, const GradientFunction& custom_gradients) {
  require_not_negative("eta", learning_rate);
  require(custom_gradients || !custom_gradients_,
          "The trainer was made for custom gradients, but the function is null.");
  const RandomKey random = random_.with(round_);
  // To drop the trees that hold the intercepts would shrink those.
  const int64_t kept = fits_intercepts_ ? first_round().size() : 0;
  const std::vector<int64_t> dropped =
      dropout_.choose(trees_, kept, random.with(RandomUse::dropout));
  if (!training_margins_current_ || !dropped.empty()) restart_training_margins(dropped);

  training_margins_current_ = false;
  const bool is_first = trees_.empty();
  std::vector<Tree> grown = is_first ? grow_first_round(random, learning_rate, custom_gradients)
                                     : grow_round(random, learning_rate, custom_gradients);

  dropout_.share_weight(dropped, learning_rate, trees_, grown);
  trees_.insert(trees_.end(), std::make_move_iterator(grown.begin()),
                std::make_move_iterator(grown.end()));
  ++round_;
  // A leaf that holds the intercept rounds once, where the backend's margins rounded twice.
  training_margins_current_ = dropped.empty() && !(is_first && fits_intercepts_);
  for (Validation& validation : validation_) {
    if (!dropped.empty()) validation.trees_added.reset();
  }
}

// Rows' base margins replace the base score, in XGBoost too, so the intercept goes in the leaves.
// And where the default min_child_weight is all that keeps the model constant, it is lifted.
std::vector<Tree> Trainer::grow_first_round(RandomKey random, float learning_rate,
                                            const GradientFunction& custom_gradients) {
  const std::vector<float> intercepts = start_at_intercepts();
  std::vector<Tree> grown = grow_round(random, learning_rate, custom_gradients);
  if (!has_split(grown) && options_.min_child_weight_is_default != 0) {
    const float usual = std::exchange(options_.min_child_weight, 0);
    start_at_intercepts();
    grown = grow_round(random, learning_rate, custom_gradients);
    if (!has_split(grown)) options_.min_child_weight = usual;
  }
  for (size_t index = 0; fits_intercepts_ && index < grown.size();
       index += options_.parallel_trees) {
    add_to_leaves(grown[index], &intercepts[grown[index].output]);
  }
  return grown;
}

// Restarts the margins of a model with no trees, and returns what it added to the base margins.
std::vector<float> Trainer::start_at_intercepts() {
  if (!fits_intercepts_) {
    backend_->margins().reset(base_margins_);
    return {};
  }
  const Targets& targets = training_.targets();
  std::vector<float> margins = targets.margins_or(base_margins_);
  const Planes<float> planes{margins.data(), targets.rows, objective_->output_count()};
  std::vector<float> intercepts = fit_intercepts(*objective_, planes, targets, context_);
  for (int64_t index = 0; index < planes.size(); ++index) {
    margins[index] += intercepts[index / planes.rows];
  }
  backend_->margins().set(planes);
  return intercepts;
}

std::vector<Tree> Trainer::grow_round(RandomKey random, float learning_rate,
                                      const GradientFunction& custom_gradients) {
  if (custom_gradients) {
    ask_for_gradients(custom_gradients, training_.targets(), *backend_);
  } else {
    backend_->compute_gradients(*objective_, random);
  }
  const auto parallel_trees = static_cast<float>(options_.parallel_trees);
  const RobustFit* refit = custom_gradients ? nullptr : objective_->robust_fit();
  if (refit != nullptr) backend_->find_residuals();
  const TreeRequest request{{0, leaf_size()},
                            random.with(RandomUse::trees),
                            learning_rate / parallel_trees,
                            objective_->step_limit() / parallel_trees,
                            refit,
                            total_weight_};
  return grower_->grow(request, objective_->output_count());
}

void Trainer::restart_training_margins(Span<const int64_t> dropped) {
  std::vector<const Tree*> kept;
  for (int64_t index = 0; index < size_of(trees_); ++index) {
    if (!std::binary_search(dropped.begin(), dropped.end(), index)) kept.push_back(&trees_[index]);
  }
  backend_->margins().reset(base_margins_);
  if (!kept.empty()) backend_->margins().add_trees(kept);
  training_margins_current_ = dropped.empty();
}

Margins& Trainer::validation_margins(int32_t index) {
  require(index >= 0 && index < size_of(validation_), "There is no validation set ", index, ".");
  Validation& validation = validation_[index];
  if (is_training_set(validation)) {
    if (!training_margins_current_) restart_training_margins({});
    return backend_->margins();
  }

  if (!validation.margins) {
    validation.margins =
        factory_->make_margins(validation.input, objective_->output_count(), cuts_);
  }
  const std::optional<int64_t> added = std::exchange(validation.trees_added, std::nullopt);
  if (!added) validation.margins->reset(base_margins_);
  if (added != size_of(trees_)) {
    std::vector<const Tree*> fresh;
    for (size_t tree = added.value_or(0); tree < trees_.size(); ++tree)
      fresh.push_back(&trees_[tree]);
    validation.margins->add_trees(fresh);
  }
  validation.trees_added = size_of(trees_);
  return *validation.margins;
}

double Trainer::score(int32_t index, const KindlingMetric& metric) {
  Scorer& scorer = validation_margins(index).scorer();
  Validation& validation = validation_[index];
  for (const auto& [known, score_with] : validation.metrics) {
    if (is_same_metric(known, metric)) return score_with(scorer);
  }
  validation.metrics.emplace_back(
      metric, prepare_metric(metric, objective_parameters_, validation.input.targets(), context_));
  return validation.metrics.back().second(scorer);
}

Model Trainer::take_model(int64_t tree_count, const float* weights) && {
  if (statistics_) {
    trees();
    trees_ = std::move(published_);
  }
  trees_.resize(tree_count);
  for (int64_t index = 0; weights != nullptr && index < tree_count; ++index) {
    trees_[index].weight = weights[index];
  }
  return {feature_count_, objective_parameters_, base_scores_.data(), std::move(trees_)};
}

}  // namespace kindling
