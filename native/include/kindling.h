/* The C ABI between Kindling's core and its C# bindings. It is private: anything here may change
 * with any version, and the bindings load only a library of their own version. They learn it from
 * kindling_version, so that function alone must stay as it is.
 *
 * Every function that can fail returns a KindlingStatus, and kindling_last_error then describes the
 * failure on the calling thread. Pointers passed in are read during the call only, unless a comment
 * says otherwise. Tables are row-major. Flags are int32_t: zero or one. */
#ifndef KINDLING_H
#define KINDLING_H

#include <stdint.h>

#if defined(_WIN32) && defined(KINDLING_BUILDING)
#define KINDLING_API __declspec(dllexport)
#elif defined(_WIN32)
#define KINDLING_API __declspec(dllimport)
#else
#define KINDLING_API __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Errors and the library ---- */

typedef enum KindlingStatus {
  KINDLING_STATUS_OK = 0,
  KINDLING_STATUS_INVALID_ARGUMENT = 1, /* a parameter, pointer or size */
  KINDLING_STATUS_INVALID_DATA = 2,     /* a feature, label or weight */
  KINDLING_STATUS_INVALID_MODEL = 3,
  KINDLING_STATUS_UNSUPPORTED = 4,
  KINDLING_STATUS_OUT_OF_MEMORY = 5,
  KINDLING_STATUS_STOPPED = 6, /* a callback asked to stop */
  KINDLING_STATUS_INTERNAL = 7,
  KINDLING_STATUS_DEVICE = 8 /* a GPU cannot be used, or has failed */
} KindlingStatus;

typedef struct KindlingError {
  const char* message; /* UTF-8, valid until this thread's next failure; omits row and column */
  int64_t row;         /* from zero, or -1 */
  int64_t column;      /* a feature's index, or -1 */
  int32_t validation;  /* the index of the trainer's validation set at fault, or -1 */
} KindlingError;

typedef enum KindlingInstructionSet {
  KINDLING_INSTRUCTION_SET_AUTOMATIC = 0, /* the KINDLING_ISA variable, or else the best */
  KINDLING_INSTRUCTION_SET_PORTABLE = 1,
  KINDLING_INSTRUCTION_SET_AVX2 = 2,
  KINDLING_INSTRUCTION_SET_AVX512 = 3,
  KINDLING_INSTRUCTION_SET_NEON = 4
} KindlingInstructionSet;

KINDLING_API const char* kindling_version(void);

KINDLING_API void kindling_last_error(KindlingError* error);

/* Gives the instruction set that a request stands for, or fails if this CPU lacks it. */
KINDLING_API KindlingStatus kindling_resolve_instruction_set(KindlingInstructionSet requested,
                                                             KindlingInstructionSet* resolved);

/* For the benchmark: the time of the loops that this process has shared among threads. */
typedef struct KindlingLoopTimes {
  double in_loops; /* seconds, as their callers waited for them */
  double in_tasks; /* seconds, summed over the threads */
} KindlingLoopTimes;

KINDLING_API void kindling_loop_clock_start(void);

/* Gives the times since the clock was started. */
KINDLING_API KindlingStatus kindling_loop_clock_stop(KindlingLoopTimes* times);

/* ---- Devices ---- */

typedef enum KindlingDeviceKind {
  KINDLING_DEVICE_KIND_CPU = 0,
  KINDLING_DEVICE_KIND_CUDA = 1
} KindlingDeviceKind;

/* Where to train or predict. Every device gives the same bits. */
typedef struct KindlingDevice {
  KindlingDeviceKind kind;
  int32_t ordinal; /* of a GPU, from zero */
} KindlingDevice;

typedef struct KindlingGpu {
  const char* name;           /* UTF-8, valid until this thread describes another */
  int32_t compute_capability; /* 86 for sm_86 */
  int32_t multiprocessors;
  int64_t memory_bytes;
} KindlingGpu;

/* Fails with the reason if CUDA cannot be used at all. */
KINDLING_API KindlingStatus kindling_gpu_count(int32_t* count);

/* Fails with the reason if this GPU cannot be used. */
KINDLING_API KindlingStatus kindling_gpu_describe(int32_t ordinal, KindlingGpu* gpu);

/* ---- Views of the caller's rows ---- */

typedef enum KindlingLayout {
  KINDLING_LAYOUT_DENSE = 0,
  KINDLING_LAYOUT_SPARSE = 1,
  KINDLING_LAYOUT_COLUMNS = 2
} KindlingLayout;

typedef enum KindlingValueType {
  KINDLING_VALUE_TYPE_FLOAT32 = 0,
  KINDLING_VALUE_TYPE_FLOAT64 = 1,
  KINDLING_VALUE_TYPE_INT8 = 2,
  KINDLING_VALUE_TYPE_INT16 = 3,
  KINDLING_VALUE_TYPE_INT32 = 4,
  KINDLING_VALUE_TYPE_INT64 = 5,
  KINDLING_VALUE_TYPE_UINT8 = 6,
  KINDLING_VALUE_TYPE_UINT16 = 7,
  KINDLING_VALUE_TYPE_UINT32 = 8,
  KINDLING_VALUE_TYPE_UINT64 = 9,
  KINDLING_VALUE_TYPE_BIT = 10 /* packed, least significant first */
} KindlingValueType;

/* One feature, laid out as Arrow does. Row r is element offset + r * stride. */
typedef struct KindlingColumn {
  KindlingValueType type;
  const void* values;
  const uint8_t* validity; /* a bit for each element, clear where missing; or null */
  int64_t offset;
  int64_t stride;
  const float* lookup; /* if not null, elements are indices into this table */
  int64_t lookup_count;
} KindlingColumn;

/* Consecutive rows. NaN is missing, and so is `missing`. Infinities are refused. */
typedef struct KindlingBatch {
  KindlingLayout layout;
  int64_t row_count;
  int64_t column_count;
  float missing;
  /* Dense: row_count * column_count values. Sparse: value_count values. */
  const float* values;
  /* Sparse (CSR): row r has entries row_offsets[r] to row_offsets[r + 1], in any order but each
   * column at most once. An absent entry is missing. */
  const int64_t* row_offsets;
  const int32_t* column_indices;
  int64_t value_count;
  /* Columns: column_count of them. */
  const KindlingColumn* columns;
} KindlingBatch;

/* Writes the present values of one row and their columns, in arrays with room for column_count.
 * `first_row` places the batch in its table, for errors. */
KINDLING_API KindlingStatus kindling_batch_row(const KindlingBatch* batch, int64_t first_row,
                                               int64_t row, int32_t* columns, float* values,
                                               int32_t* count);

typedef enum KindlingRead {
  KINDLING_READ_BATCH = 0,
  KINDLING_READ_END = 1,
  KINDLING_READ_STOP = 2 /* the calling function fails with KINDLING_STATUS_STOPPED */
} KindlingRead;

/* Gives batch `index`. Indices count up from zero, and zero starts a new pass, which must give the
 * same rows. It runs on the thread that called the library. The batch must stay valid until the
 * next call of the reader, or until that library call returns. */
typedef KindlingRead (*KindlingBatchReader)(void* context, int64_t index, KindlingBatch* batch);

/* ---- Data sets ---- */

typedef struct KindlingDataset KindlingDataset;

typedef struct KindlingDatasetDescription {
  int64_t row_count;
  int64_t column_count;
  const uint8_t* categorical; /* a flag for each column, or null */
  int32_t compact;            /* keep one binned copy, not two: less memory, slower training */
  int32_t label_width;        /* labels a row: targets, or a survival time's two bounds */
  const float* labels;
  const float* weights; /* one a row, equal within a query group; or null */
  int32_t base_margin_width;
  const float* base_margins;
  int64_t group_count;
  const int64_t* group_sizes;
} KindlingDatasetDescription;

/* Copies the description. Features come from the reader of each trainer that uses the data set,
 * which keeps their binned form for the next. Trainers may share it, and it may be freed first. */
KINDLING_API KindlingStatus kindling_dataset_create(const KindlingDatasetDescription* description,
                                                    KindlingDataset** dataset);

KINDLING_API void kindling_dataset_free(KindlingDataset* dataset);

/* A data set with a way to read its features. The reader is used until the trainer is freed. */
typedef struct KindlingInput {
  KindlingDataset* dataset;
  KindlingBatchReader reader;
  void* reader_context;
} KindlingInput;

/* ---- Objectives and metrics, as XGBoost defines them ---- */

typedef enum KindlingObjectiveKind {
  KINDLING_OBJECTIVE_KIND_SQUARED_ERROR = 0,
  KINDLING_OBJECTIVE_KIND_SQUARED_LOG_ERROR = 1,
  KINDLING_OBJECTIVE_KIND_LOGISTIC_REGRESSION = 2,
  KINDLING_OBJECTIVE_KIND_PSEUDO_HUBER_ERROR = 3,
  KINDLING_OBJECTIVE_KIND_ABSOLUTE_ERROR = 4,
  KINDLING_OBJECTIVE_KIND_QUANTILE_ERROR = 5,
  KINDLING_OBJECTIVE_KIND_EXPECTILE_ERROR = 6,
  KINDLING_OBJECTIVE_KIND_GAMMA = 7,
  KINDLING_OBJECTIVE_KIND_TWEEDIE = 8,
  KINDLING_OBJECTIVE_KIND_POISSON = 9,
  KINDLING_OBJECTIVE_KIND_BINARY_LOGISTIC = 10,
  KINDLING_OBJECTIVE_KIND_BINARY_LOGIT_RAW = 11,
  KINDLING_OBJECTIVE_KIND_BINARY_HINGE = 12,
  KINDLING_OBJECTIVE_KIND_SOFTMAX = 13,
  KINDLING_OBJECTIVE_KIND_SOFTPROB = 14,
  KINDLING_OBJECTIVE_KIND_RANK_NDCG = 15,
  KINDLING_OBJECTIVE_KIND_RANK_MAP = 16,
  KINDLING_OBJECTIVE_KIND_RANK_PAIRWISE = 17,
  KINDLING_OBJECTIVE_KIND_SURVIVAL_COX = 18,
  KINDLING_OBJECTIVE_KIND_SURVIVAL_AFT = 19
} KindlingObjectiveKind;

typedef enum KindlingDistribution {
  KINDLING_DISTRIBUTION_NORMAL = 0,
  KINDLING_DISTRIBUTION_LOGISTIC = 1,
  KINDLING_DISTRIBUTION_EXTREME = 2
} KindlingDistribution;

typedef enum KindlingPairMethod {
  KINDLING_PAIR_METHOD_TOP_K = 0,
  KINDLING_PAIR_METHOD_MEAN = 1
} KindlingPairMethod;

typedef struct KindlingObjective {
  KindlingObjectiveKind kind;
  int32_t output_count; /* margins a row: classes, targets or alphas */
  float scale_positive_weight;
  float huber_slope;
  float tweedie_variance_power;
  float poisson_max_delta_step;
  const float* alphas; /* output_count ascending quantiles or expectiles, or null */
  KindlingDistribution aft_distribution;
  float aft_scale;
  KindlingPairMethod pair_method;
  int32_t pairs_per_sample;
  int32_t normalize_lambdas;
  int32_t normalize_scores;
  int32_t exponential_gain;
  int32_t label_gain_count;  /* zero leaves NDCG's gains to exponential_gain */
  const double* label_gains; /* the gain of each label from 0 */
} KindlingObjective;

typedef enum KindlingMetricKind {
  KINDLING_METRIC_KIND_RMSE = 0,
  KINDLING_METRIC_KIND_RMSLE = 1,
  KINDLING_METRIC_KIND_MAE = 2,
  KINDLING_METRIC_KIND_MAPE = 3,
  KINDLING_METRIC_KIND_MPHE = 4,
  KINDLING_METRIC_KIND_LOG_LOSS = 5,
  KINDLING_METRIC_KIND_ERROR = 6,
  KINDLING_METRIC_KIND_MULTICLASS_ERROR = 7,
  KINDLING_METRIC_KIND_MULTICLASS_LOG_LOSS = 8,
  KINDLING_METRIC_KIND_AUC = 9,
  KINDLING_METRIC_KIND_AUC_PR = 10,
  KINDLING_METRIC_KIND_PRECISION = 11,
  KINDLING_METRIC_KIND_NDCG = 12,
  KINDLING_METRIC_KIND_MAP = 13,
  KINDLING_METRIC_KIND_AMS = 14,
  KINDLING_METRIC_KIND_POISSON_LOSS = 15,
  KINDLING_METRIC_KIND_GAMMA_LOSS = 16,
  KINDLING_METRIC_KIND_GAMMA_DEVIANCE = 17,
  KINDLING_METRIC_KIND_TWEEDIE_LOSS = 18,
  KINDLING_METRIC_KIND_COX_LOSS = 19,
  KINDLING_METRIC_KIND_AFT_LOSS = 20,
  KINDLING_METRIC_KIND_INTERVAL_ACCURACY = 21,
  KINDLING_METRIC_KIND_QUANTILE = 22,
  KINDLING_METRIC_KIND_EXPECTILE = 23
} KindlingMetricKind;

typedef struct KindlingMetric {
  KindlingMetricKind kind;
  double parameter;            /* what follows the @ in its name, or NaN for none */
  int32_t empty_group_is_zero; /* the trailing minus of ndcg- and map- */
} KindlingMetric;

/* Scores row_count * output_count margins against the data set's labels. */
KINDLING_API KindlingStatus kindling_dataset_score(const KindlingDataset* dataset,
                                                   const KindlingObjective* objective,
                                                   const KindlingMetric* metric,
                                                   const float* margins, int64_t margin_count,
                                                   int32_t threads, double* score);

/* ---- Models ---- */

typedef struct KindlingModel KindlingModel;

/* Arrays have node_count elements unless noted. Node 0 is the root, and a node that it does not
 * reach is ignored. A row goes left if its value is below the threshold, or is not in the set. */
typedef struct KindlingTree {
  int32_t node_count;
  int32_t output;               /* the margin that it adds to; zero with vector leaves */
  int32_t leaf_size;            /* one, or the model's output_count */
  float weight;                 /* multiplies its leaves; one without dropout */
  const int32_t* left_children; /* -1 at a leaf */
  const int32_t* right_children;
  const int32_t* features;
  const float* thresholds;
  const uint8_t* default_left;
  const uint8_t* categorical;
  const int64_t* category_offsets; /* node_count + 1 offsets into `categories` */
  const int32_t* categories;       /* ascending within a node */
  int64_t category_count;
  const float* leaf_values;  /* node_count * leaf_size, with the learning rate; zero at a split */
  const float* base_weights; /* node_count * leaf_size, without it */
  const float* gains;
  const float* covers; /* sums of hessians, or null where a file has none */
} KindlingTree;

typedef struct KindlingModelDescription {
  int64_t feature_count;
  KindlingObjective objective;
  const float* base_scores; /* output_count, before the link; margins for softmax and softprob */
  int64_t tree_count;
  const KindlingTree* trees;
  const float* linear_weights; /* (feature_count + 1) * output_count, biases last; or null */
  KindlingInstructionSet instruction_set;
} KindlingModelDescription;

/* Checks and copies the description. A model is immutable, and any thread may use it. */
KINDLING_API KindlingStatus kindling_model_create(const KindlingModelDescription* description,
                                                  KindlingModel** model);

KINDLING_API void kindling_model_free(KindlingModel* model);

/* The arrays stay valid until the model is freed. */
KINDLING_API KindlingStatus kindling_model_tree(const KindlingModel* model, int64_t index,
                                                KindlingTree* tree);

typedef enum KindlingPredictionKind {
  KINDLING_PREDICTION_KIND_VALUE = 0,         /* outputs, or one class for softmax */
  KINDLING_PREDICTION_KIND_MARGIN = 1,        /* outputs */
  KINDLING_PREDICTION_KIND_LEAF = 2,          /* trees */
  KINDLING_PREDICTION_KIND_CONTRIBUTIONS = 3, /* outputs * (features + 1) */
  KINDLING_PREDICTION_KIND_INTERACTIONS = 4   /* outputs * (features + 1) * (features + 1) */
} KindlingPredictionKind;

typedef struct KindlingPrediction {
  KindlingPredictionKind kind;
  int32_t threads;
  int64_t first_tree;
  int64_t tree_count;
  const float* base_margins; /* row_count * output_count, in place of the base scores; or null */
  int64_t first_row;         /* added to the row of an error */
  KindlingDevice device;
} KindlingPrediction;

/* Gives the numbers that a prediction writes for each row. */
KINDLING_API KindlingStatus kindling_model_prediction_width(const KindlingModel* model,
                                                            const KindlingPrediction* prediction,
                                                            int64_t* width);

KINDLING_API KindlingStatus kindling_model_predict(const KindlingModel* model,
                                                   const KindlingPrediction* prediction,
                                                   const KindlingBatch* batch, float* output,
                                                   int64_t output_capacity);

/* ---- Workers ---- */

typedef enum KindlingReduction {
  KINDLING_REDUCTION_SUM = 0,
  KINDLING_REDUCTION_MAXIMUM = 1,
  KINDLING_REDUCTION_MINIMUM = 2
} KindlingReduction;

/* Replaces each value by its reduction over all workers. */
typedef int32_t (*KindlingAllreduce)(void* context, int64_t* values, int64_t count,
                                     KindlingReduction reduction);

/* Gives worker r the sums of the values from offsets[r] to offsets[r + 1]. May spoil the rest. */
typedef int32_t (*KindlingReduceScatter)(void* context, int64_t* values, const int64_t* offsets);

/* Worker r has filled the bytes from offsets[r] to offsets[r + 1]. Fills in the others' parts. */
typedef int32_t (*KindlingAllgather)(void* context, uint8_t* bytes, const int64_t* offsets);

/* Polled while NCCL waits for the other workers, with the time that it has waited. */
typedef int32_t (*KindlingWaitCheck)(void* context, double seconds);

/* The workers of one job, which hold consecutive rows in rank order and make the same calls on
 * their trainers. None finishes or frees its trainer until all have ended their rounds, unless the
 * job has failed. The functions run on the thread that called the library, until the trainer is
 * freed. If one gives anything but zero, that call fails with KINDLING_STATUS_STOPPED. After any
 * failure of one worker, it is for the caller to stop the others. */
typedef struct KindlingCommunicator {
  int32_t rank;
  int32_t size;
  KindlingAllreduce allreduce;
  KindlingReduceScatter reduce_scatter;
  KindlingAllgather allgather;
  KindlingWaitCheck check_wait;
  void* context;
  const char* nccl_library; /* a name or path; if null, GPUs use `allreduce` */
} KindlingCommunicator;

/* ---- Training ---- */

typedef struct KindlingTrainer KindlingTrainer;

typedef enum KindlingGrowPolicy {
  KINDLING_GROW_POLICY_DEPTHWISE = 0,
  KINDLING_GROW_POLICY_LOSSGUIDE = 1
} KindlingGrowPolicy;

typedef enum KindlingSamplingMethod {
  KINDLING_SAMPLING_METHOD_UNIFORM = 0,
  KINDLING_SAMPLING_METHOD_GRADIENT_BASED = 1
} KindlingSamplingMethod;

typedef struct KindlingTreeOptions {
  KindlingGrowPolicy grow_policy;
  int32_t max_depth;  /* zero for no limit */
  int32_t max_leaves; /* zero for no limit */
  int32_t max_bin;
  int32_t max_categories_for_one_hot;
  int32_t max_category_threshold;
  float gamma;
  float lambda;
  float alpha;
  float min_child_weight;
  int32_t lambda_is_default; /* a default gives way to small weights, labels or data */
  int32_t min_child_weight_is_default;
  float min_child_rows; /* these four count rows of the tree's mean hessian */
  float lambda_rows;
  float min_category_rows;
  float category_smoothing_rows;
  int32_t random_thresholds;
  int32_t statistics_from; /* the categories from which a feature has label statistics, or zero */
  float max_delta_step;
  float subsample;
  KindlingSamplingMethod sampling_method;
  float column_sample_by_tree;
  float column_sample_by_level;
  float column_sample_by_node;
  int32_t parallel_trees;
  int32_t vector_leaves;
  const int8_t* monotone_constraints; /* -1, 0 or 1 for each feature, or null */
  int64_t interaction_group_count;
  const int64_t* interaction_group_sizes;
  const int32_t* interaction_features; /* the groups' features, end to end */
} KindlingTreeOptions;

typedef struct KindlingDropoutOptions {
  float rate;
  float skip;
  int32_t at_least_one;
  int32_t weighted;         /* choose trees in proportion to their weights */
  int32_t normalize_forest; /* new trees weigh as much as all dropped ones, not as each */
} KindlingDropoutOptions;

/* Polled between the levels of a tree, on the thread that called the library. Not zero stops the
 * call. */
typedef int32_t (*KindlingStopCheck)(void* context);

typedef struct KindlingTrainerDescription {
  KindlingObjective objective;
  KindlingTreeOptions trees;
  KindlingDropoutOptions dropout;
  uint64_t seed;
  const float* base_scores; /* the first prediction of each output, or null to estimate it */
  int32_t fit_intercept;    /* beside base margins, in the leaves of the first round */
  int32_t custom_gradients; /* gradients come from the caller, so any finite label is allowed */
  KindlingInput training;
  int32_t validation_count;
  const KindlingInput* validation;    /* may be read in any round, unless it is the training set */
  const KindlingModel* initial_model; /* to continue from, with its base scores; or null */
  int32_t first_round;                /* the rounds that the initial model holds */
  int32_t threads;
  KindlingInstructionSet instruction_set;
  KindlingStopCheck stop_check; /* may be null; used until the trainer is freed */
  void* stop_context;
  KindlingDevice device;
  const KindlingCommunicator* communicator; /* null to train alone */
} KindlingTrainerDescription;

/* Checks the data and bins it. One thread at a time may use a trainer. */
KINDLING_API KindlingStatus kindling_trainer_create(const KindlingTrainerDescription* description,
                                                    KindlingTrainer** trainer);

KINDLING_API void kindling_trainer_free(KindlingTrainer* trainer);

/* Quartile k is the value of rank floor(count * k / 4), from zero. A number is NaN where no value
 * is present, and so are the quartiles of a categorical feature. */
typedef struct KindlingColumnSummary {
  int64_t count; /* of present values */
  float minimum;
  float lower_quartile;
  float median;
  float upper_quartile;
  float maximum;
  int32_t commonest_count; /* up to 8, of a categorical feature or of labels that are classes */
  int64_t first_commonest;
} KindlingColumnSummary;

typedef struct KindlingCodeCount {
  int32_t code;
  int64_t count;
} KindlingCodeCount;

typedef struct KindlingColumnSummaries {
  int64_t column_count;
  const KindlingColumnSummary* columns;
  int64_t commonest_count;
  const KindlingCodeCount* commonest; /* each column's by falling count, and then by code */
} KindlingColumnSummaries;

/* All workers' training rows of positive weight, each counted once whatever its weight. */
typedef struct KindlingDataSummary {
  int64_t row_count;
  uint64_t digest_high; /* a checksum that ignores the order of rows and of queries */
  uint64_t digest_low;
  KindlingColumnSummaries features;
  KindlingColumnSummaries labels;
  KindlingColumnSummaries weights; /* one column, or none */
  KindlingColumnSummaries base_margins;
} KindlingDataSummary;

/* Reads no batch. The arrays stay valid until the trainer is finished or freed. */
KINDLING_API KindlingStatus kindling_trainer_summarize(KindlingTrainer* trainer,
                                                       KindlingDataSummary* summary);

/* A trainer reads its validation sets as it is made, and may keep their features or bins. This
 * reads them again, for a caller whose readers now give other values. */
KINDLING_API KindlingStatus kindling_trainer_read_validation(KindlingTrainer* trainer);

/* Fills `count` = rows * output_count gradients and hessians from the margins. Not zero stops. */
typedef int32_t (*KindlingGradientFunction)(void* context, const float* margins, float* gradients,
                                            float* hessians, int64_t count);

/* Adds one round of trees, from the objective's gradients if `function` is null. After a failure
 * the trainer keeps the trees of the finished rounds. */
KINDLING_API KindlingStatus kindling_trainer_boost(KindlingTrainer* trainer, float learning_rate,
                                                   KindlingGradientFunction function,
                                                   void* context);

KINDLING_API KindlingStatus kindling_trainer_score(KindlingTrainer* trainer, int32_t validation,
                                                   const KindlingMetric* metric, double* score);

/* Gives a validation set's current values or margins. */
KINDLING_API KindlingStatus kindling_trainer_predictions(KindlingTrainer* trainer,
                                                         int32_t validation,
                                                         KindlingPredictionKind kind, float* output,
                                                         int64_t output_capacity);

KINDLING_API KindlingStatus kindling_trainer_base_scores(const KindlingTrainer* trainer,
                                                         float* output, int64_t output_capacity);

/* Counts the initial model's trees too. A round's trees are ordered by output, then in parallel. */
KINDLING_API KindlingStatus kindling_trainer_tree_count(const KindlingTrainer* trainer,
                                                        int64_t* count);

/* The arrays stay valid until the next round. Dropout changes the weights of earlier trees. */
KINDLING_API KindlingStatus kindling_trainer_tree(const KindlingTrainer* trainer, int64_t index,
                                                  KindlingTree* tree);

/* Moves the first `tree_count` trees into a model, without a copy. `weights` replaces their weights
 * unless it is null. Afterwards the trainer can only be freed. */
KINDLING_API KindlingStatus kindling_trainer_finish(KindlingTrainer* trainer, int64_t tree_count,
                                                    const float* weights, KindlingModel** model);

/* ---- K-means, PCA and linear regression, as Spark ML defines them ---- */

/* The rows to fit, and where. A missing feature is refused, but what a sparse row omits is zero. */
typedef struct KindlingNumericFit {
  KindlingInput input;
  int32_t threads;
  KindlingInstructionSet instruction_set;
  KindlingDevice device;
  KindlingStopCheck stop_check; /* polled between passes over the rows; may be null */
  void* stop_context;
  const KindlingCommunicator* communicator; /* null to fit alone */
} KindlingNumericFit;

/* The rows to apply a model to, and where. They are read as those of a fit are. */
typedef struct KindlingNumericTransform {
  const KindlingBatch* batch;
  int32_t threads;
  KindlingInstructionSet instruction_set;
  KindlingDevice device;
} KindlingNumericTransform;

typedef enum KindlingDistance {
  KINDLING_DISTANCE_EUCLIDEAN = 0,
  KINDLING_DISTANCE_COSINE = 1
} KindlingDistance;

typedef enum KindlingClusterStart {
  KINDLING_CLUSTER_START_PARALLEL = 0, /* k-means|| */
  KINDLING_CLUSTER_START_RANDOM = 1
} KindlingClusterStart;

typedef struct KindlingKMeansOptions {
  int32_t cluster_count;
  int32_t max_iterations;
  double tolerance;
  uint64_t seed;
  KindlingClusterStart start;
  int32_t start_steps;
  KindlingDistance distance;
} KindlingKMeansOptions;

typedef struct KindlingKMeansSummary {
  int32_t cluster_count; /* fewer than asked for if the data has fewer distinct rows */
  int32_t iterations;
  double cost;
} KindlingKMeansSummary;

/* Writes a row of `centers` and an element of `sizes` for each cluster. */
KINDLING_API KindlingStatus kindling_fit_k_means(const KindlingNumericFit* fit,
                                                 const KindlingKMeansOptions* options,
                                                 double* centers, int64_t* sizes,
                                                 KindlingKMeansSummary* summary);

/* Writes each row's nearest centre: the first, if several are as near. */
KINDLING_API KindlingStatus kindling_assign_clusters(const KindlingNumericTransform* transform,
                                                     const double* centers, int32_t cluster_count,
                                                     KindlingDistance distance, int32_t* clusters);

/* Writes `count` rows of `components`, the share of the variance that each explains, and each
 * feature's mean. */
KINDLING_API KindlingStatus kindling_fit_pca(const KindlingNumericFit* fit, int32_t count,
                                             double* components, double* explained_variance,
                                             double* means);

typedef struct KindlingLinearRegressionOptions {
  double penalty;
  double l1_share;
  int32_t fit_intercept;
  int32_t standardize;
  int32_t max_iterations;
  double tolerance;
} KindlingLinearRegressionOptions;

typedef struct KindlingLinearRegressionSummary {
  double intercept;
  double root_mean_squared_error;
  double r_squared;
  int32_t iterations; /* of coordinate descent; zero where the normal equations serve */
  int32_t converged;
} KindlingLinearRegressionSummary;

/* Writes a coefficient for each feature. */
KINDLING_API KindlingStatus kindling_fit_linear_regression(
    const KindlingNumericFit* fit, const KindlingLinearRegressionOptions* options,
    double* coefficients, KindlingLinearRegressionSummary* summary);

/* Output i of a row is the dot product of direction i with (row - origin), plus the offset. */
typedef struct KindlingProjection {
  int32_t output_count;
  const double* directions; /* a row for each output */
  const double* origin;     /* a value for each feature, or null for zeros */
  double offset;
} KindlingProjection;

/* Writes row_count * output_count numbers. */
KINDLING_API KindlingStatus kindling_project(const KindlingNumericTransform* transform,
                                             const KindlingProjection* projection, double* output);

#ifdef __cplusplus
}
#endif

#endif
