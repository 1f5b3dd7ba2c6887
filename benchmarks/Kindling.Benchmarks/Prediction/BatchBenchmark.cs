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
        double mean = Math.Exp(results.Average(result => Math.Log(result.Timing.Ratio)));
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

    /// <summary>From floats in memory, which XGBoost calls predicting in place.</summary>
    public Timing TimeValues()
    {
        Rows rows = subject.HeldOut;
        return Time(rows, PredictionKind.Value, tolerance: 1e-5, () => _xgboost.PredictInPlace(rows));
    }

    /// <summary>XGBoost explains only a DMatrix, and making it is not timed.</summary>
    public Timing TimeContributions()
    {
        Rows rows = subject.HeldOut.Take(ExplainedRows);
        using XGBoostMatrix matrix = rows.ToXGBoost(threads);
        return Time(
            rows, PredictionKind.Contributions, tolerance: 1e-3,
            () => _xgboost.Predict(matrix, XGBoostPrediction.Contributions));
    }

    public void Dispose()
    {
        _kindling.Dispose();
        _xgboost.Dispose();
    }

    private static double TakeTurn(Func<float[]> predict)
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

    private Timing Time(Rows rows, PredictionKind kind, double tolerance, Func<float[]> xgboost)
    {
        var options = new PredictionOptions { Kind = kind, Threads = threads };
        Subject.CheckAgreement(_kindling.Predict(rows, options), xgboost(), tolerance);

        // The libraries take turns, so that a drift in the machine's speed falls on both alike.
        List<double> ours = [], theirs = [];
        for (int turn = 0; turn < Turns; turn++)
        {
            ours.Add(TakeTurn(() => _kindling.Predict(rows, options)));
            theirs.Add(TakeTurn(xgboost));
        }

        return new Timing(rows.Count, Statistics.Median(ours), Statistics.Median(theirs));
    }

    /// <summary>Times are in seconds.</summary>
    internal sealed record Timing(int Rows, double Kindling, double XGBoost)
    {
        public double Ratio => XGBoost / Kindling;
    }
}
