using System.Diagnostics;
using System.Text.Json;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks.Accuracy;

/// <summary>What a library makes of one fold, when it is told only the task and which columns are categories.</summary>
/// <param name="Predictions">For the held-out rows.</param>
/// <param name="TrainingSeconds">From floats in memory to a model.</param>
/// <param name="BatchSeconds">The quickest of a few predictions of a batch.</param>
internal sealed record UntunedFit(float[] Predictions, double TrainingSeconds, double BatchSeconds)
{
    /// <summary>A batch is the held-out rows, repeated up to this many.</summary>
    public const int BatchRows = 100_000;

    private const int BatchRepeats = 3;
    private const string Script = "fit_catboost.py";

    /// <summary>Null if it does not load.</summary>
    public static string? CatBoostVersion => Python.Run(Script, 1)?.Trim();

    public static UntunedFit OfKindling(Split fold, Loss loss, Effort effort, int threads, int seed)
    {
        BoosterOptions options =
            BoosterOptions.Parse([$"objective={loss.Objective}", $"nthread={threads}", $"seed={seed}"]);
        var clock = Stopwatch.StartNew();
        using DMatrix data = fold.Training.ToKindling();
        using Booster model = Booster.Train(data, options, new AutomaticOptions { Effort = effort });
        double training = clock.Elapsed.TotalSeconds;

        var how = new PredictionOptions { Threads = threads };
        Rows batch = fold.HeldOut.Pick([.. Enumerable.Range(0, BatchRows).Select(row => row % fold.HeldOut.Count)]);
        double TimeBatch()
        {
            clock.Restart();
            model.Predict(batch, how);
            return clock.Elapsed.TotalSeconds;
        }

        return new(model.Predict(fold.HeldOut, how), training, Enumerable.Range(0, BatchRepeats).Min(_ => TimeBatch()));
    }

    public static UntunedFit OfCatBoost(Split fold, Loss loss, int threads, int seed)
    {
        string settings = JsonSerializer.Serialize(new
        {
            TrainingRows = fold.Training.Count,
            fold.Training.ColumnCount,
            fold.Training.Categorical,
            IsRegression = loss == Loss.Squared,
            BatchRows,
            BatchRepeats,
            Threads = threads,
            Seed = seed,
        });
        string? output = Python.WithFile(
            [fold.Training.Labels, fold.Training.Values, fold.HeldOut.Values],
            path => Python.Run(Script, threads, path, settings));
        return JsonSerializer.Deserialize<UntunedFit>(
            output ?? throw new InvalidOperationException("CatBoost failed."))!;
    }
}
