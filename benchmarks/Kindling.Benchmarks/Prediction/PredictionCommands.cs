using System.CommandLine;
using Kindling.Benchmarks.Workloads;
using Kindling.Testing;

namespace Kindling.Benchmarks.Prediction;

/// <summary>The subcommands that time prediction.</summary>
internal static class PredictionCommands
{
    private const string Values = "values";
    private const string Contributions = "contributions";
    private const string RowContributions = "row-contributions";

    public static Command Batch(Option<int?> threads)
    {
        var names = Selection.Argument("What to run. By default, everything.");
        var only = new Option<string>("--only") { Description = "Time this kind of prediction alone." };
        only.AcceptOnlyFromAmong(Values, Contributions, RowContributions);
        var cache = new Option<DirectoryInfo>("--cache")
        {
            Description = "A folder that keeps each model and its held-out rows for later runs.",
        };
        var command = new Command("predict", "Times batch prediction and SHAP contributions beside XGBoost.")
        {
            names, only, cache, threads,
        };
        command.SetAction(parsed => Report(
            Selection.Present(parsed.GetValue(names)),
            parsed.GetValue(only),
            parsed.GetValue(cache),
            parsed.GetValue(threads) ?? 2));
        return command;
    }

    public static Command OneRow()
    {
        var alone = new Option<bool>("--alone") { Description = "Time Kindling without its peers." };
        var command = new Command("row", "Times one row beside XGBoost, LightGBM and ML.NET.") { alone };
        command.SetAction(parsed => RowBenchmark.Report(parsed.GetValue(alone)));
        return command;
    }

    private static void Report(IEnumerable<Workload> workloads, string? only, DirectoryInfo? cache, int threads)
    {
        Console.WriteLine(Machine.Describe());
        if (!XGBoostLibrary.IsAvailable)
        {
            Console.WriteLine("Skipped, because XGBoost's library does not load.");
            return;
        }

        List<(string, BatchBenchmark.Timing)> values = [], contributions = [];
        List<(string, BatchBenchmark.RowTiming)> rows = [];
        foreach (Workload workload in workloads)
        {
            string? file = cache is null ? null : Path.Combine(cache.FullName, workload.Name);
            using var benchmark = new BatchBenchmark(Subject.Of(workload, trainingRows: null, file), threads);
            if (only is null or Values)
            {
                values.Add((workload.Name, benchmark.TimeValues()));
            }

            if (only is null or Contributions)
            {
                contributions.Add((workload.Name, benchmark.TimeContributions()));
            }

            if (only is null or RowContributions)
            {
                rows.Add((workload.Name, benchmark.TimeRowContributions()));
            }

            Console.Error.WriteLine($"{workload.Name}: the answers agree");
        }

        if (values.Count > 0)
        {
            BatchBenchmark.Print($"Values, {threads} threads", values);
        }

        if (contributions.Count > 0)
        {
            BatchBenchmark.Print($"SHAP contributions, {threads} threads", contributions);
        }

        if (rows.Count > 0)
        {
            BatchBenchmark.Print("SHAP contributions of a row, 1 thread", rows);
        }
    }
}
