using System.Text.Json;
using System.Text.Json.Serialization;
using Kindling.Distributed;

namespace Kindling.Spark.Tasks;

/// <summary>What the driver asks of a worker. It travels as JSON, and names columns as the user does.</summary>
/// <remarks>A new task derives from <see cref="JointTask"/> or <see cref="ScoringTask"/>, and is listed here.</remarks>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(TrainTask), "train")]
[JsonDerivedType(typeof(ClassesTask), "classes")]
[JsonDerivedType(typeof(ScoreTask), "score")]
[JsonDerivedType(typeof(RegressionEvaluation), "evaluate_regression")]
[JsonDerivedType(typeof(BinaryEvaluation), "evaluate_binary")]
[JsonDerivedType(typeof(MulticlassEvaluation), "evaluate_multiclass")]
[JsonDerivedType(typeof(RankingEvaluation), "evaluate_ranking")]
[JsonDerivedType(typeof(KMeansTask), "fit_kmeans")]
[JsonDerivedType(typeof(PcaTask), "fit_pca")]
[JsonDerivedType(typeof(LinearRegressionTask), "fit_linear_regression")]
[JsonDerivedType(typeof(NumericScoreTask), "score_numeric")]
[JsonDerivedType(typeof(SilhouetteEvaluation), "evaluate_silhouette")]
internal abstract record WorkerTask
{
    /// <summary>Where the engine has put the job's model, relative to the folder of uploaded files.</summary>
    public string? ModelFile { get; init; }

    public static WorkerTask FromJson(string json) =>
        JsonSerializer.Deserialize(json, TaskJson.Default.WorkerTask) ?? throw new JsonException("The task is null.");

    /// <summary>One line, which holds a JSON object.</summary>
    public string ToJson() => JsonSerializer.Serialize(this, TaskJson.Default.WorkerTask);

    /// <summary>The frame's columns that it reads, each once. They arrive in this order, as c0, c1 and so on.</summary>
    public IReadOnlyList<string> Columns() => [.. Inputs().OfType<string>().Distinct()];

    /// <summary>The column of each role, or null where a role has none.</summary>
    protected abstract IEnumerable<string?> Inputs();
}

/// <summary>A task whose workers run together, and end in one result on rank 0.</summary>
internal abstract record JointTask : WorkerTask
{
    /// <summary>The bytes of rows that a worker holds in memory. The rest go to a temporary file.</summary>
    public long MemoryLimit { get; init; } = 1L << 30;

    /// <summary>How long workers wait for one that is alive but late. Null leaves the default.</summary>
    public double? StallSeconds { get; init; }

    public JobTimeouts Timeouts() =>
        StallSeconds is { } seconds ? new JobTimeouts { Stall = TimeSpan.FromSeconds(seconds) } : new JobTimeouts();

    /// <summary>Does one worker's part. Each must make the same collective calls, even if it has no rows.</summary>
    /// <returns>The result. Only rank 0's is kept.</returns>
    public abstract byte[] Run(Partition rows, WorkerGroup workers);
}

/// <summary>A task that answers each batch with a batch of as many rows.</summary>
internal abstract record ScoringTask : WorkerTask
{
    /// <summary>The columns of an answer, in order.</summary>
    public required IReadOnlyList<ScoreColumn> Outputs { get; init; }

    public abstract Scorer Open(TaskContext context);
}

/// <summary>A column that scoring adds.</summary>
/// <param name="Name">Its name in the frame, and in the worker's answer.</param>
/// <param name="Kind">A number (a double), text, an array of doubles or a vector.</param>
/// <param name="Content">What it holds.</param>
internal sealed record ScoreColumn(string Name, ColumnKind Kind, ScoreContent Content = ScoreContent.Prediction);

internal enum ScoreContent
{
    /// <summary>A value, or a class in the label's own terms.</summary>
    Prediction,

    /// <summary>A margin for each class; (−m, m) for two. A forest's are its trees' summed frequencies.</summary>
    RawPrediction,
    Probability,

    /// <summary>The leaf of each tree.</summary>
    Leaves,

    /// <summary>For each output, a SHAP value for each feature and then the bias.</summary>
    Contributions,

    /// <summary>The number of a cluster. As in Spark ML, its column holds integers.</summary>
    Cluster,
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    UseStringEnumConverter = true,
    GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(WorkerTask))]
[JsonSerializable(typeof(string[]))]
[JsonSerializable(typeof(ExactSum[]))]
[JsonSerializable(typeof(TrainingNotes))]
[JsonSerializable(typeof(FeatureLayout))]
[JsonSerializable(typeof(Dictionary<string, ExactSum>))]
internal sealed partial class TaskJson : JsonSerializerContext;
