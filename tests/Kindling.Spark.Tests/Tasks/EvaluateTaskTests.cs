using Apache.Arrow;
using Kindling.Spark.Tasks;
using static Kindling.Spark.Tests.Jobs;

namespace Kindling.Spark.Tests;

/// <summary>The expected values are worked out from the definitions in Spark's source.</summary>
public sealed class EvaluateTaskTests : IDisposable
{
    private readonly LocalSession _session = new();

    public void Dispose() => _session.Dispose();

    // The errors are -1, 0 and 3, and the mean label is 3.
    [Theory]
    [InlineData("mse", 10 / 3.0)]
    [InlineData("rmse", 1.8257418583505538)]
    [InlineData("mae", 4 / 3.0)]
    [InlineData("var", 2 / 3.0)]
    [InlineData("r2", 1 - (10 / 14.0))]
    [InlineData("r2", 1 - (10 / 41.0), null, true)]
    [InlineData("mse", 11 / 4.0, "w")]
    [InlineData("r2", 1 - (11 / (17 / 2.5 * 3)), "w")]
    public void Regression(string metric, double expected, string? weight = null, bool throughOrigin = false)
    {
        var task = new RegressionEvaluation
        {
            Metric = metric,
            Label = "y",
            Prediction = "p",
            Weight = weight,
            ThroughOrigin = throughOrigin,
        };
        RecordBatch table = Columns.Table(("y", new[] { 1, 2, 6 }), ("p", new[] { 2, 2, 3 }), ("w", new[] { 2, 1, 1 }));
        Assert.Equal(expected, Evaluate(table, task), 1e-12);
    }

    // Spark's formula would give minus infinity, and then values above 1 that rise with the error.
    [Theory]
    [InlineData(0.5)]
    [InlineData(0.1)]
    public void R2RefusesWeightsThatSumToOneOrLess(double weight)
    {
        var task = new RegressionEvaluation { Metric = "r2", Label = "y", Prediction = "p", Weight = "w" };
        RecordBatch table =
            Columns.Table(("y", new[] { 1, 6 }), ("p", new[] { 2, 3 }), ("w", new[] { weight, weight }));
        Assert.StartsWith("Column 'w': r2 takes a weight as a count of rows", Cause(() => Evaluate(table, task)));
    }

    // Precision is 1, 2/3 and 1/2 at the three thresholds, and recall is 1/2, 1 and 1.
    [Theory]
    [InlineData("areaUnderROC", 3.5 / 4, null)]
    [InlineData("areaUnderPR", 0.5 + (0.5 * (1 + (2 / 3.0)) / 2), null)]
    [InlineData("areaUnderROC", 6.5 / 8, "w")]
    public void Binary(string metric, double expected, string? weight)
    {
        double[] scores = [9, 5, 5, 1];
        RecordBatch table = Columns.Table(
            ("y", new[] { "yes", "yes", "no", "no" }),
            ("p", Columns.Vectors(scores.Select(score => new[] { -score, score }))),
            ("w", new[] { 1, 1, 3, 1 }));
        var task = new BinaryEvaluation { Metric = metric, Label = "y", RawPrediction = "p", Weight = weight };
        Assert.Equal(expected, Evaluate(table, task), 1e-12);
    }

    [Fact]
    public void AnAreaOverMoreRowsThanAStretchIsTheShareOfPairsInOrder()
    {
        const int Pairs = 40_000;
        int[] rows = [.. Enumerable.Range(0, 2 * Pairs)];
        RecordBatch table = Columns.Table(("y", rows.Select(row => (2 * (row % 2)) - 1)), ("p", rows));
        var task = new BinaryEvaluation { Metric = "areaUnderROC", Label = "y", RawPrediction = "p" };
        Assert.Equal((Pairs + 1.0) / (2 * Pairs), Evaluate(table, task), 1e-10);
    }

    // Precision is 1, 1/2 and 0 for the classes 1, 2 and 3. Recall is 2/3, 1/2 and 0.
    [Theory]
    [InlineData("accuracy", 0.5)]
    [InlineData("hammingLoss", 0.5)]
    [InlineData("weightedRecall", 0.5)]
    [InlineData("weightedPrecision", 4 / 6.0)]
    [InlineData("f1", ((3 * 0.8) + (2 * 0.5)) / 6)]
    [InlineData("weightedFMeasure", ((3 * 5 / 7.0) + (2 * 0.5)) / 6)]
    [InlineData("weightedFalsePositiveRate", ((2 * 0.25) + 0.2) / 6)]
    [InlineData("precisionByLabel", 1)]
    [InlineData("recallByLabel", 2 / 3.0)]
    [InlineData("fMeasureByLabel", 5 / 7.0)]
    [InlineData("falsePositiveRateByLabel", 0)]
    public void Multiclass(string metric, double expected)
    {
        RecordBatch table = Columns.Table(("y", new[] { 1, 1, 1, 2, 2, 3 }), ("p", new double[] { 1, 1, 2, 2, 3, 7 }));
        var task = new MulticlassEvaluation { Metric = metric, Label = "y", Prediction = "p" };
        Assert.Equal(expected, Evaluate(table, task with { MetricLabel = "1.0", Beta = 2 }), 1e-12);
    }

    [Fact]
    public void LogLossFindsEachClassesProbabilityOrAsksForTheClasses()
    {
        var task = new MulticlassEvaluation { Metric = "logLoss", Label = "y", Prediction = "p", Probability = "v" };
        RecordBatch Table(int[] labels, int[] predictions) => Columns.Table(
            ("y", labels), ("p", predictions), ("v", Columns.Vectors([[0.5, 0.3, 0.2], [0, 0.6, 0.4]])));

        Assert.Equal(-Math.Log(0.2 * 1e-15) / 2, Evaluate(Table([3, 1], [1, 2]), task), 1e-12);
        Assert.Equal(-Math.Log(0.5 * 0.6) / 2, Evaluate(Table([0, 1], [0, 1]), task), 1e-12);

        RecordBatch withoutThree = Table([1, 2], [1, 2]);
        Assert.Equal(-Math.Log(0.5 * 0.6) / 2, Evaluate(withoutThree, task with { Classes = ["1", "2", "3"] }), 1e-12);
        Assert.EndsWith("Give the evaluator the model's classes.", Cause(() => Evaluate(withoutThree, task)));
    }

    // One query has its three relevant items at ranks 1, 3 and 4. The other has none.
    [Theory]
    [InlineData("meanAveragePrecision", (1 + (2 / 3.0) + 0.75) / 3)]
    [InlineData("meanAveragePrecisionAtK", 0.5)]
    [InlineData("precisionAtK", 0.5)]
    [InlineData("recallAtK", 1 / 3.0)]
    [InlineData("ndcgAtK", 0.6131471927654584)]
    public void Ranking(string metric, double first)
    {
        var task = new RankingEvaluation { Metric = metric, Label = "y", Prediction = "p", K = 2 };
        RecordBatch arrays = Columns.Table(
            ("y", Columns.Arrays([[4, 1, 3], []])), ("p", Columns.Arrays([[1, 2, 3, 4], [5]])));
        RecordBatch items = Columns.Table(
            ("y", new[] { 1, 0, 1, 0, 1 }), ("p", new[] { 4, 0, 9, 5, 1 }), ("query", new[] { 7, 8, 7, 7, 7 }));

        Assert.Equal(first / 2, Evaluate(arrays, task), 1e-12);
        Assert.Equal(first / 2, Evaluate(items, task with { Group = "query" }, "query"), 1e-12);
    }

    [Fact]
    public void AnExactSumIgnoresTheOrderAndRoundsOnce()
    {
        double Total(params double[] terms) => ExactSum.Total([.. terms.Chunk(2).Select(chunk =>
        {
            var sum = new ExactSum();
            System.Array.ForEach(chunk, sum.Add);
            return sum;
        })]);

        Assert.Equal(double.Epsilon, Total(double.MaxValue, double.Epsilon, -double.MaxValue));
        Assert.Equal(-0.3, Total(1e300, -0.3, -1e300));
        Assert.Equal(Math.BitIncrement(1), Total(1, Math.ScaleB(1, -53), 1e-200));
        Assert.Equal(double.PositiveInfinity, Total(1, double.PositiveInfinity));
    }

    /// <summary>The value, which must have the same bits on one worker and on three.</summary>
    private double Evaluate(RecordBatch table, EvaluateTask task, string? group = null)
    {
        LocalFrame frame = _session.CreateFrame(table);
        byte[] result = frame.RunTogether(task.On(1, group), default);
        Assert.Equal(result, frame.RunTogether(task.On(3, group), default));
        return EvaluateTask.Read(result);
    }
}
