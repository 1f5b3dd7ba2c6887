using System.Diagnostics;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Workloads;
using Kindling.Distributed;

namespace Kindling.Benchmarks;

/// <summary>Trains <c>tall</c> in one process of N threads, and in N worker processes of one thread.</summary>
internal static class WorkersBenchmark
{
    public const string Name = "workers";

    private const string SecretVariable = "KINDLING_SECRET";

    public static void Report(Run run, int? repeats)
    {
        run = run with { Rounds = run.Rounds ?? Workload.Tall.Rounds };
        (Measurement Alone, Measurement Together)[] pairs =
        [
            .. Enumerable.Range(0, repeats ?? Workload.Tall.Repeats)
                .Select(_ => (ChildProcess.Measure<Measurement>(run), MeasureWorkers(run))),
        ];
        double baseline = Median(pairs.Select(pair => pair.Alone));
        Console.WriteLine(
            $"{Name}: {Workload.Tall.Name}, {run.Rounds} rounds, over loopback; bytes are those that one worker sends");
        TextTable.Print(
            ["Setup", "Train", "Range", "Ratio", "Bytes before the first tree", "Bytes a tree", "Model's SHA-256"],
            [
                Row($"1 process of {run.Threads} threads", [.. pairs.Select(pair => pair.Alone)]),
                Row($"{run.Threads} workers of 1 thread", [.. pairs.Select(pair => pair.Together)]),
            ]);

        string[] Row(string setup, Measurement[] runs) =>
        [
            setup,
            $"{Median(runs):F2} s",
            $"{runs.Min(one => one.Seconds):F2} to {runs.Max(one => one.Seconds):F2}",
            $"{Median(runs) / baseline:F2}",
            $"{runs[0].SetupBytes:N0}",
            $"{runs[0].TreeBytes / run.Rounds:N0}",
            runs[0].Hash,
        ];
    }

    public static Measurement Measure(Run run)
    {
        Rows rows = Workload.Tall.Load(run.Rows).Training;
        using Worker? worker = run.Port is not int port ? null : Worker.Join(
            new() { Host = "127.0.0.1", Port = port, Secret = Environment.GetEnvironmentVariable(SecretVariable)! });
        BoosterOptions options = BoosterOptions.Parse(
            [.. Workload.Tall.Parameters, $"nthread={(worker is null ? run.Threads : 1)}"]);

        // This also lines the workers up, so that none times its wait for another's rows.
        Train(rows.Take(100), options, 1, new() { Worker = worker }).Dispose();

        long Sent() => worker?.BytesSent ?? 0;
        (long before, long binned) = (Sent(), 0);
        double NoteFirstRound(int round)
        {
            binned = round == 0 ? Sent() : binned;
            return options.LearningRate;
        }

        var clock = Stopwatch.StartNew();
        using Booster booster =
            Train(rows, options, run.Rounds!.Value, new() { Worker = worker, LearningRateSchedule = NoteFirstRound });
        return new Measurement(
            clock.Elapsed.TotalSeconds, binned - before, Sent() - binned, StreamBenchmark.Hash(booster));
    }

    private static Measurement MeasureWorkers(Run run)
    {
        using Rendezvous rendezvous = Rendezvous.Start(run.Threads);
        Environment.SetEnvironmentVariable(SecretVariable, rendezvous.Secret);
        Task<Measurement>[] workers =
        [
            .. Enumerable.Range(0, run.Threads).Select(_ => Task.Factory.StartNew(
                () => ChildProcess.Measure<Measurement>(
                    run with { Port = rendezvous.Port }), TaskCreationOptions.LongRunning)),
        ];
        return Task.WhenAll(workers).Result.MaxBy(worker => worker.Seconds)!;
    }

    private static Booster Train(Rows rows, BoosterOptions options, int rounds, TrainingOptions training)
    {
        using DMatrix data = rows.Share(training.Worker?.Rank ?? 0, training.Worker?.Count ?? 1);
        return Booster.Train(data, options, rounds, training);
    }

    private static double Median(IEnumerable<Measurement> runs) => Statistics.Median(runs.Select(run => run.Seconds));

    internal sealed record Measurement(double Seconds, long SetupBytes, long TreeBytes, string Hash);
}
