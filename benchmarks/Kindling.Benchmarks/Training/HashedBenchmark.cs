using System.CommandLine;
using System.Diagnostics;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks.Training;

/// <summary>Times the same texts, hashed to a thousand columns and to a million.</summary>
internal static class HashedBenchmark
{
    private const int Rounds = 50;

    private static readonly int[] Widths = [1_000, 1_000_000];

    // With a thousand words, only the width differs. With more, the wider table also has more features in use.
    private static readonly (int Rows, int Words)[] Cases = [(1_000, 1_000), (100_000, 1_000), (100_000, 100_000)];

    public static Command Create(Option<int?> threads, Option<int?> repeats)
    {
        var command = new Command("hashed", "Trains on hashed sparse rows of two widths.") { threads, repeats };
        command.SetAction(parsed =>
        {
            (int threadCount, int turns) = (parsed.GetValue(threads) ?? 2, parsed.GetValue(repeats) ?? 3);
            Console.WriteLine(Machine.Describe());
            Console.WriteLine($"hashed: logistic, depth 6, {Rounds} rounds, {threadCount} threads, median of {turns}");
            TextTable.Print(
                ["Rows", "Words", "Width", "In use", "Set-up", "Ratio", "A round", "Ratio"],
                Cases.SelectMany(each => Compare(each.Rows, each.Words, threadCount, turns)));
        });
        return command;
    }

    private static IEnumerable<string[]> Compare(int rows, int words, int threads, int repeats)
    {
        Rows[] tables = Array.ConvertAll(Widths, width => Synthetic.Hashed(rows, words, width));
        Measure(tables[0].Take(100), threads);
        Times[][] turns =
            [.. Enumerable.Range(0, repeats).Select(_ => Array.ConvertAll(tables, table => Measure(table, threads)))];
        return tables.Select(string[] (table, index) =>
        [
            $"{rows:N0}",
            $"{words:N0}",
            $"{table.ColumnCount:N0}",
            $"{table.ColumnIndices.Distinct().Count():N0}",
            $"{Statistics.Median(turns.Select(turn => turn[index].SetUp)) * 1000:F1} ms",
            $"{Statistics.Median(turns.Select(turn => turn[index].SetUp / turn[0].SetUp)):F2}",
            $"{Statistics.Median(turns.Select(turn => turn[index].Round)) * 1000:F2} ms",
            $"{Statistics.Median(turns.Select(turn => turn[index].Round / turn[0].Round)):F2}",
        ]);
    }

    // The set-up is all the time outside the rounds, so it includes making the finished model.
    private static Times Measure(Rows rows, int threads)
    {
        BoosterOptions options = BoosterOptions.Parse(["objective=binary:logistic", "eta=0.1", $"nthread={threads}"]);
        var clock = Stopwatch.StartNew();
        (double first, double last) = (0, 0);
        using DMatrix data = rows.ToKindling();
        using Booster booster = Booster.Train(data, options, Rounds, new()
        {
            LearningRateSchedule = round =>
            {
                first = round == 0 ? clock.Elapsed.TotalSeconds : first;
                return options.LearningRate;
            },
            ShouldStop = _ =>
            {
                last = clock.Elapsed.TotalSeconds;
                return false;
            },
        });
        return new Times(clock.Elapsed.TotalSeconds - (last - first), (last - first) / Rounds);
    }

    private sealed record Times(double SetUp, double Round);
}
