#include "boosting/trainer.h"

#include "api/backends.h"
#include "api/dataset_handle.h"
#include "api/guard.h"
#include "api/model_handle.h"
#include "common/callback_communicator.h"
#include "common/thread_pool.h"

using namespace kindling;

namespace {

Input open_input(const KindlingInput& input) {
  return {dereference(input.dataset, "data set").dataset, input.reader, input.reader_context};
}

TrainerInputs open_inputs(const KindlingTrainerDescription& description) {
  require(description.validation_count == 0 ||
              (description.validation_count > 0 && description.validation != nullptr),
          "The validation sets are null, or their count is negative.");
  TrainerInputs inputs{open_input(description.training), {}};
  for (int32_t index = 0; index < description.validation_count; ++index) {
    inputs.validation.push_back(open_input(description.validation[index]));
  }
  if (description.initial_model != nullptr)
    inputs.initial_model = &description.initial_model->model;
  return inputs;
}

void copy_out(Span<const float> values, float* output, int64_t capacity) {
  require(capacity >= values.size() && (output != nullptr || values.empty()),
          "The output needs room for ", values.size(), " numbers.");
  std::copy(values.begin(), values.end(), output);
}

}  // namespace

struct KindlingTrainer {
  explicit KindlingTrainer(const KindlingTrainerDescription& description)
      : pool(description.threads),
        communicator(description.communicator),
        context{pool, communicator, resolve_instruction_set(description.instruction_set)},
        trainer(std::make_unique<Trainer>(description, open_inputs(description),
                                          choose_training_backend(description.device, context),
                                          context)) {}

  ThreadPool pool;
  CallbackCommunicator communicator;
  Context context;
  std::unique_ptr<Trainer> trainer;  // null once it has finished
};

namespace {

Trainer& unfinished(const KindlingTrainer* handle) {
  require(dereference(handle, "trainer").trainer != nullptr, "The trainer has finished.");
  return *handle->trainer;
}

}  // namespace

KindlingStatus kindling_trainer_create(const KindlingTrainerDescription* description,
                                       KindlingTrainer** trainer) {
  return guard([&] {
    KindlingTrainer*& result = dereference(trainer, "result");
    result = new KindlingTrainer(dereference(description, "description"));
  });
}

void kindling_trainer_free(KindlingTrainer* trainer) { delete trainer; }

KindlingStatus kindling_trainer_summarize(KindlingTrainer* trainer, KindlingDataSummary* summary) {
  return guard([&] {
    KindlingDataSummary& result = dereference(summary, "result");
    result = unfinished(trainer).summarize();
  });
}

KindlingStatus kindling_trainer_read_validation(KindlingTrainer* trainer) {
  return guard([&] { unfinished(trainer).read_validation(); });
}

KindlingStatus kindling_trainer_boost(KindlingTrainer* trainer, float learning_rate,
                                      KindlingGradientFunction function, void* context) {
  return guard([&] {
    GradientFunction custom;
    if (function != nullptr) {
      custom = [=](Span<const float> margins, float* gradients, float* hessians) {
        if (function(context, margins.data(), gradients, hessians, margins.size()) != 0) {
          fail(KINDLING_STATUS_STOPPED, "The custom objective stopped the training.");
        }
      };
    }
    unfinished(trainer).boost(learning_rate, custom);
  });
}

KindlingStatus kindling_trainer_score(KindlingTrainer* trainer, int32_t validation,
                                      const KindlingMetric* metric, double* score) {
  return guard([&] {
    double& result = dereference(score, "result");
    result = unfinished(trainer).score(validation, dereference(metric, "metric"));
  });
}

KindlingStatus kindling_trainer_predictions(KindlingTrainer* trainer, int32_t validation,
                                            KindlingPredictionKind kind, float* output,
                                            int64_t output_capacity) {
  return guard([&] {
    Trainer& running = unfinished(trainer);
    require(kind == KINDLING_PREDICTION_KIND_VALUE || kind == KINDLING_PREDICTION_KIND_MARGIN,
            "A trainer gives only values and margins.");
    const Planes<const float> margins = running.validation_margins(validation).scorer().on_host();
    std::vector<float> by_row(margins.size());
    copy_to_rows(margins, by_row.data());
    if (kind == KINDLING_PREDICTION_KIND_VALUE) {
      const Objective& objective = running.objective();
      objective.to_values(by_row.data(), margins.rows, trainer->context.instruction_set);
      by_row.resize(margins.rows * objective.value_count());
    }
    copy_out(by_row, output, output_capacity);
  });
}

KindlingStatus kindling_trainer_base_scores(const KindlingTrainer* trainer, float* output,
                                            int64_t output_capacity) {
  return guard([&] { copy_out(unfinished(trainer).base_scores(), output, output_capacity); });
}

KindlingStatus kindling_trainer_tree_count(const KindlingTrainer* trainer, int64_t* count) {
  return guard([&] { dereference(count, "result") = unfinished(trainer).tree_count(); });
}

KindlingStatus kindling_trainer_tree(const KindlingTrainer* trainer, int64_t index,
                                     KindlingTree* tree) {
  return guard(
      [&] { dereference(tree, "result") = view_tree(unfinished(trainer).trees(), index); });
}

KindlingStatus kindling_trainer_finish(KindlingTrainer* trainer, int64_t tree_count,
                                       const float* weights, KindlingModel** model) {
  return guard([&] {
    dereference(model, "result") = nullptr;
    const int64_t grown = unfinished(trainer).tree_count();
    require(tree_count >= 0 && tree_count <= grown, "The model cannot have ", tree_count,
            " trees, since the trainer has ", grown, ".");
    std::unique_ptr<Trainer> spent = std::move(trainer->trainer);
    Model trained = std::move(*spent).take_model(tree_count, weights);
    *model = new KindlingModel(std::move(trained), trainer->context.instruction_set);
  });
}
