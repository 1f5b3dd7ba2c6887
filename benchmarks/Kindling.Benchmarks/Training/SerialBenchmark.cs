using System.CommandLine;
using System.Diagnostics;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Workloads;
using Kindling.Interop;

namespace Kindling.Benchmarks.Training;

/// <summary>Finds the share of a training's work that only one thread does, however many there are.</summary>
internal static class SerialBenchmark
{
    public static Command Create(Option<int?> threads, Option<int?> repeats)
    {
        var names = Selection.Argument("What to run. By default tall, wide and watched.");
        var command = new Command("serial", "Times training outside its parallel loops.") { names, threads, repeats };
        command.SetAction(parsed => Report(
            parsed.GetValue(names) is [_, ..] chosen ? chosen : ["tall", "wide", "watched"],
            Math.Max(parsed.GetValue(threads) ?? 2, 2),
            parsed.GetValue(repeats) ?? 3));
        return command;
    }

    private static void Report(string[] names, int threads, int repeats)
    {
        Console.WriteLine(Machine.Describe());
        Console.WriteLine($"serial: {threads} threads, median of {repeats}");
        TextTable.Print(
            ["Workload", "Train", "In tasks", "Serial", "Serial share", "With one round", "Serial with one round"],
            Selection.Present(names).Select(Row));

        string[] Row(Workload workload)
        {
            Split data = workload.Load(null);
            new KindlingLibrary().WarmUp(data, workload, threads);
            Times[] Runs(Workload job) => [.. Enumerable.Range(0, repeats).Select(_ => Measure(data, job, threads))];
            (Times[] whole, Times[] first) = (Runs(workload), Runs(workload with { Rounds = 1 }));
            return
            [
                workload.Name,
                $"{Statistics.Median(whole.Select(run => run.Train)):F3} s",
                $"{Statistics.Median(whole.Select(run => run.InTasks)):F3} s",
                $"{Statistics.Median(whole.Select(run => run.Serial)):F3} s",
                $"{Statistics.Median(whole.Select(run => run.Serial / (run.Serial + run.InTasks))):0.0%}",
                $"{Statistics.Median(first.Select(run => run.Train)):F3} s",
                $"{Statistics.Median(first.Select(run => run.Serial)):F3} s",
            ];
        }
    }

    private static unsafe Times Measure(Split data, Workload workload, int threads)
    {
        GC.Collect();
        Native.LoopClockStart();
        var clock = Stopwatch.StartNew();
        using IModel model = new KindlingLibrary().Train(data, workload, threads, seed: 0);
        double train = clock.Elapsed.TotalSeconds;
        KindlingLoopTimes loops;
        return Native.LoopClockStop(&loops) == KindlingStatus.Ok
            ? new Times(train, train - loops.InLoops, loops.InTasks)
            : throw new InvalidOperationException("The clock of the loops cannot be read.");
    }

    private sealed record Times(double Train, double Serial, double InTasks);
}
