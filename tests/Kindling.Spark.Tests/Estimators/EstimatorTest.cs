using Apache.Arrow;
using Kindling.Testing;
using Microsoft.Extensions.Logging;

namespace Kindling.Spark.Tests;

/// <summary>A session, and a frame with a column for every role.</summary>
public abstract class EstimatorTest : IDisposable, ILogger
{
    private protected static readonly string[] Features = ["f1", "f2", "f3", "f5", "small", "large"];

    private protected static readonly CsvTable Source = CsvTable.Read(Locations.TestData("conformance/train.csv"));

    private protected static readonly RecordBatch Table = Columns.Table(
    [
        .. Source.Names.Where(name => name != "town").Select(name => (name, (object)Source.Numbers(name))),
        ("town", Source.Text("town").Select(town => town == "" ? null : town)),
        ("array", Rows(Source, Features)),
        ("vector", Columns.Vectors(Rows(Source, Features), row => row[4] < 2)),
        ("grade", Source.Numbers("y_class").Select(label => new[] { "low", "1", "très bon", "\"top\"" }[(int)label])),
        ("held", Enumerable.Range(0, Source.RowCount).Select(row => row % 4 == 0)),
    ]);

    private protected EstimatorTest()
    {
        Spark = new LocalSession(slots: 4, this);
        Frame = Spark.CreateFrame(Table);
    }

    private protected LocalSession Spark { get; }

    private protected LocalFrame Frame { get; }

    private protected List<string> Warnings { get; } = [];

    public void Dispose() => Spark.Dispose();

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    bool ILogger.IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    void ILogger.Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? error, Func<TState, Exception?, string> format) =>
        Warnings.Add(format(state, error));

    private protected static Regressor NewRegressor() =>
        new Regressor().SetFeaturesCols(Features).SetLabelCol("y_real").SetNumRound(3).SetMaxDepth(3);

    private protected static Classifier NewClassifier(string label = "grade") =>
        new Classifier().SetFeaturesCols(Features).SetLabelCol(label).SetNumRound(3).SetMaxDepth(3);

    private protected static Ranker NewRanker() =>
        new Ranker().SetFeaturesCols(Features).SetLabelCol("y_class").SetGroupCol("qid").SetNumRound(3).SetMaxDepth(3);

    private protected static RegressionEvaluator NewRmse() => new RegressionEvaluator().SetLabelCol("y_real");

    private protected static double[][] Rows(CsvTable table, IReadOnlyList<string> columns) =>
        [.. table.Matrix(columns).Select(value => (double)value).Chunk(columns.Count)];

    private protected static double[] Predict(Booster booster, PredictionKind kind = PredictionKind.Value)
    {
        using var rows = DMatrix.FromDense(Source.Matrix(Features), Source.RowCount, Features.Length);
        return [.. booster.Predict(rows, new PredictionOptions { Kind = kind }).Select(value => (double)value)];
    }

    private protected static int ArgMax(IEnumerable<double> values) => values.Index().MaxBy(value => value.Item).Index;

    private protected static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) <= 1e-5 * Math.Max(1, Math.Abs(left)));

    /// <summary>Asserts that something is refused, in words that hold the given ones, before any job starts.</summary>
    private protected void AssertRefused(string words, Func<object> attempt)
    {
        int jobs = Spark.Jobs.Count;
        Assert.Contains(words, Assert.Throws<ArgumentException>(attempt).Message);
        Assert.Equal(jobs, Spark.Jobs.Count);
    }
}
