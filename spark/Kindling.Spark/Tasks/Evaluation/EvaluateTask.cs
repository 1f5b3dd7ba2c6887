namespace Kindling.Spark.Tasks;

/// <summary>Computes one of Spark ML's metrics. Its value is the same on any number of workers.</summary>
internal abstract record EvaluateTask : JointTask
{
    /// <summary>One of the task's <c>Metrics</c>.</summary>
    public required string Metric { get; init; }

    public required string Label { get; init; }

    public static double Read(byte[] result) => BitConverter.ToDouble(result);

    public static bool IsLargerBetter(string metric) =>
        metric is not ("rmse" or "mse" or "mae" or "weightedFalsePositiveRate" or "falsePositiveRateByLabel"
            or "logLoss" or "hammingLoss");

    public sealed override byte[] Run(Partition rows, WorkerGroup workers) =>
        BitConverter.GetBytes(Evaluate(rows, workers));

    protected abstract double Evaluate(Partition rows, WorkerGroup workers);

    protected ArgumentException UnknownMetric() => new($"There is no metric '{Metric}'.");

    /// <summary>The rows' total weight, by which a metric divides.</summary>
    protected static double Positive(double weight) =>
        weight > 0 ? weight : throw new DataValidationException("There are no rows with weight to evaluate.");
}
