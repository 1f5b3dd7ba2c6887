using System.CommandLine;
using System.Diagnostics;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks.Training;

/// <summary>Times training that scores the held-out rows after every round, against training alone.</summary>
internal static class ValidationBenchmark
{
    public static Command Create(Option<int?> threads, Option<int?> repeats)
    {
        var names = Selection.Argument("What to run. By default, those that have a metric.");
        var command = new Command("validation", "Trains with validation and without.") { names, threads, repeats };
        command.SetAction(parsed => Report(
            parsed.GetValue(names) is [_, ..] chosen
                ? chosen
                : [.. Suite.All.Where(workload => workload.Metric is not null).Select(workload => workload.Name)],
            parsed.GetValue(threads) ?? 2,
            parsed.GetValue(repeats) ?? 3));
        return command;
    }

    private static void Report(string[] names, int threads, int repeats)
    {
        Console.WriteLine(Machine.Describe());
        Console.WriteLine($"validation: {threads} threads, median of {repeats} turns");
        TextTable.Print(
            ["Workload", "Metric", "Alone", "With validation", "Ratio", "Range"],
            Selection.Present(names).SelectMany(workload => Compare(workload, threads, repeats)));
    }

    private static IEnumerable<string[]> Compare(Workload workload, int threads, int repeats)
    {
        var library = new KindlingLibrary();
        Split data = workload.Load(null);
        library.WarmUp(data, workload, threads);
        double Time(string? metric)
        {
            var clock = Stopwatch.StartNew();
            using IModel model = library.Train(data, workload with { Metric = metric }, threads, seed: 0);
            return clock.Elapsed.TotalSeconds;
        }

        string?[] metrics = [null, .. new[] { workload.Metric ?? workload.Loss.Name, workload.Loss.Name }.Distinct()];
        double[][] turns = [.. Enumerable.Range(0, repeats).Select(_ => Array.ConvertAll(metrics, Time))];
        return Enumerable.Range(1, metrics.Length - 1).Select(string[] (index) =>
        {
            double[] ratios = Array.ConvertAll(turns, turn => turn[index] / turn[0]);
            return
            [
                workload.Name,
                metrics[index]!,
                $"{Statistics.Median(turns.Select(turn => turn[0])):F2} s",
                $"{Statistics.Median(turns.Select(turn => turn[index])):F2} s",
                $"{Statistics.Median(ratios):F2}",
                $"{ratios.Min():F2}-{ratios.Max():F2}",
            ];
        });
    }
}
