using System.CommandLine;
using System.Diagnostics;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks.Training;

/// <summary>Times checkpoints where they weigh most: many quick rounds, and so a model larger than its data.</summary>
internal static class CheckpointBenchmark
{
    private const int Rows = 2000;
    private const int Rounds = 5000;

    public static Command Create(Option<int?> threads, Option<int?> repeats)
    {
        var command = new Command("checkpoint", "Trains with checkpoints and without.") { threads, repeats };
        command.SetAction(parsed => Report(parsed.GetValue(threads) ?? 2, parsed.GetValue(repeats) ?? 5));
        return command;
    }

    private static void Report(int threads, int repeats)
    {
        Console.WriteLine(Machine.Describe());
        Console.WriteLine($"checkpoint: {Rows:N0} rows of tall, {Rounds:N0} rounds, {threads} threads");
        using DMatrix data = Synthetic.Tall(Rows).Training.ToKindling();
        DirectoryInfo folder = Directory.CreateTempSubdirectory("kindling-");
        string?[] checkpoints = [null, "job.ubj", "job.json"];
        double Time(string? checkpoint, int rounds)
        {
            // So slow a rate keeps the trees full to the last round.
            var options = new BoosterOptions { Threads = threads, LearningRate = 0.002 };
            string? path = checkpoint is null ? null : Path.Combine(folder.FullName, checkpoint);
            var clock = Stopwatch.StartNew();
            Booster.Train(data, options, rounds, new() { CheckpointPath = path }).Dispose();
            return clock.Elapsed.TotalSeconds;
        }

        Array.ForEach(checkpoints, checkpoint => Time(checkpoint, rounds: 10));
        double[][] turns =
            [.. Enumerable.Range(0, repeats).Select(_ => Array.ConvertAll(checkpoints, name => Time(name, Rounds)))];
        TextTable.Print(
            ["Checkpoint", "Train", "Ratio"],
            checkpoints.Select(string[] (checkpoint, index) =>
            [
                checkpoint ?? "None",
                $"{Statistics.Median(turns.Select(turn => turn[index])):F2} s",
                $"{Statistics.Median(turns.Select(turn => turn[index] / turn[0])):F2}",
            ]));
        folder.Delete(recursive: true);
    }
}
