using System.Diagnostics;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Workloads;
using Kindling.Testing;

namespace Kindling.Benchmarks.Prediction;

/// <summary>Times Kindling and XGBoost on the same model and rows.</summary>
internal sealed class BatchBenchmark(Subject subject, int threads) : IDisposable
{
    private const int ExplainedRows = 256;
    private const int Turns = 3;
    private const double TurnSeconds = 0.15;

    private readonly Booster _kindling = subject.LoadInKindling();
    private readonly XGBoostBooster _xgboost = subject.LoadInXGBoost(threads);

    public static void Print(string title, IReadOnlyList<(string Workload, Timing Timing)> results)
    {
        Console.WriteLine();
        Console.WriteLine(title);
        double mean = Statistics.GeometricMean(results.Select(result => result.Timing.Ratio));
        TextTable.Print(
            ["Workload", "Rows", "Kindling", $"XGBoost {XGBoostLibrary.Version}", "Ratio"],
            results.Select(result => Row(result.Workload, result.Timing))
                .Append(["Geometric mean", "", "", "", $"{mean:F1}"]));

        static string[] Row(string workload, Timing timing) =>
        [
            workload, $"{timing.Rows:N0}", $"{timing.Kindling * 1000:F1} ms", $"{timing.XGBoost * 1000:F1} ms",
            $"{timing.Ratio:F1}",
        ];
    }

    public static void Print(string title, IReadOnlyList<(string Workload, RowTiming Timing)> results)
    {
        Console.WriteLine();
        Console.WriteLine(title);
        TextTable.Print(
            ["Workload", "Alone", $"In a batch of {ExplainedRows}", "Ratio"],
            results.Select(string[] (result) =>
            [
                result.Workload, $"{result.Timing.Alone * 1e6:N0} µs", $"{result.Timing.InBatch * 1e6:N0} µs",
                $"{result.Timing.Alone / result.Timing.InBatch:F2}",
            ]));
    }

    /// <summary>From floats in memory, which XGBoost calls predicting in place.</summary>
    public Timing TimeValues()
    {
        Subject.CheckAgreement(
            _kindling.Predict(subject.Agreed, new PredictionOptions()), _xgboost.PredictInPlace(subject.Agreed), 1e-5);
        Rows rows = subject.HeldOut;
        return Time(rows, PredictionKind.Value, () => _xgboost.PredictInPlace(rows));
    }

    /// <summary>XGBoost explains only a DMatrix, and making it is not timed.</summary>
    public Timing TimeContributions()
    {
        Rows agreed = subject.Agreed.Take(ExplainedRows);
        using XGBoostMatrix checkedRows = agreed.ToXGBoost(threads);
        Subject.CheckAgreement(
            _kindling.Predict(agreed, new PredictionOptions { Kind = PredictionKind.Contributions }),
            _xgboost.Predict(checkedRows, XGBoostPrediction.Contributions),
            1e-3);
        Rows rows = subject.HeldOut.Take(ExplainedRows);
        using XGBoostMatrix matrix = rows.ToXGBoost(threads);
        return Time(
            rows, PredictionKind.Contributions, () => _xgboost.Predict(matrix, XGBoostPrediction.Contributions));
    }

    /// <summary>Kindling alone, on one thread: the same rows with a call for each, and with one call for all.</summary>
    public RowTiming TimeRowContributions()
    {
        Rows rows = subject.HeldOut.Take(ExplainedRows).ToDense();
        var options = new PredictionOptions { Kind = PredictionKind.Contributions, Threads = 1 };
        float[] together = _kindling.Predict(rows, options);
        float[] apart = new float[together.Length];
        int width = together.Length / rows.Count;
        void OneByOne()
        {
            for (int row = 0; row < rows.Count; row++)
            {
                ReadOnlySpan<float> values = rows.Values.AsSpan(row * rows.ColumnCount, rows.ColumnCount);
                _kindling.Predict(values, apart.AsSpan(row * width, width), options);
            }
        }

        (double alone, double inBatch) =
            Alternate(OneByOne, () => _kindling.Predict(rows.Values, rows.Count, together, options));
        return apart.SequenceEqual(together)
            ? new RowTiming(alone / rows.Count, inBatch / rows.Count)
            : throw new InvalidOperationException("A row's contributions differ from those that it has in a batch.");
    }

    public void Dispose()
    {
        _kindling.Dispose();
        _xgboost.Dispose();
    }

    // They take turns, so that a drift in the machine's speed falls on both alike.
    private static (double First, double Second) Alternate(Action first, Action second)
    {
        List<double> firsts = [], seconds = [];
        for (int turn = 0; turn < Turns; turn++)
        {
            firsts.Add(TakeTurn(first));
            seconds.Add(TakeTurn(second));
        }

        return (Statistics.Median(firsts), Statistics.Median(seconds));
    }

    private static double TakeTurn(Action predict)
    {
        var times = new List<double>();
        while (times.Sum() < TurnSeconds)
        {
            long start = Stopwatch.GetTimestamp();
            predict();
            times.Add(Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return Statistics.Median(times);
    }

    private Timing Time(Rows rows, PredictionKind kind, Func<float[]> xgboost)
    {
        var options = new PredictionOptions { Kind = kind, Threads = threads };
        (double ours, double theirs) = Alternate(() => _kindling.Predict(rows, options), () => xgboost());
        return new Timing(rows.Count, ours, theirs);
    }

    /// <summary>Times are in seconds.</summary>
    internal sealed record Timing(int Rows, double Kindling, double XGBoost)
    {
        public double Ratio => XGBoost / Kindling;
    }

    /// <summary>The seconds of one row.</summary>
    internal sealed record RowTiming(double Alone, double InBatch);
}
