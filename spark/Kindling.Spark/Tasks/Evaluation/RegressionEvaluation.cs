using Apache.Arrow;

namespace Kindling.Spark.Tasks;

/// <summary>Compares predicted numbers with labels.</summary>
internal sealed record RegressionEvaluation : EvaluateTask
{
    public static IReadOnlyList<string> Metrics => ["rmse", "mse", "r2", "mae", "var"];

    public required string Prediction { get; init; }

    public string? Weight { get; init; }

    /// <summary>Whether r2 compares with predicting zero, and not the mean.</summary>
    public bool ThroughOrigin { get; init; }

    protected override IEnumerable<string?> Inputs() => [Label, Prediction, Weight];

    protected override double Evaluate(Partition rows, WorkerGroup workers)
    {
        double Sum(Func<double, double, double, double> term)
        {
            var sum = new ExactSum();
            foreach (RecordBatch batch in rows)
            {
                double[] labels = batch.Finite(Label, "label");
                double[] predictions = batch.Finite(Prediction, "prediction");
                double[] weights = batch.Weights(Weight);
                for (int row = 0; row < batch.Length; row++)
                {
                    sum.Add(weights[row] * term(labels[row], predictions[row], weights[row]));
                }
            }

            return workers.Sum(sum);
        }

        double total = Positive(Sum((_, _, _) => 1));
        double SquaredError() => Sum((label, prediction, _) => Square(label - prediction));
        double MeanLabel() => Sum((label, _, _) => label) / total;
        double ExplainedAround(double mean) => Sum((_, prediction, _) => Square(prediction - mean));

        // Spark's: the unbiased weighted variance times W - 1. Without weights that is the sum of squares.
        double SpreadAround(double mean) => Sum((label, _, _) => Square(label - mean)) is > 0 and double squares
            ? squares * ((total - 1) / (total - (Sum((_, _, weight) => weight) / total)))
            : 0;

        return Metric switch
        {
            "rmse" => Math.Sqrt(SquaredError() / total),
            "mse" => SquaredError() / total,
            "mae" => Sum((label, prediction, _) => Math.Abs(label - prediction)) / total,
            "var" => ExplainedAround(MeanLabel()) / total,
            "r2" when ThroughOrigin => 1 - (SquaredError() / Sum((label, _, _) => Square(label))),
            "r2" when Weight is not null && (float)total <= 1 => throw new DataValidationException(
                "r2 takes a weight as a count of rows, so the weights must sum to more than 1. Scale them up.",
                column: Weight),
            "r2" => 1 - (SquaredError() / SpreadAround(MeanLabel())),
            _ => throw UnknownMetric(),
        };
    }

    private static double Square(double value) => value * value;
}
