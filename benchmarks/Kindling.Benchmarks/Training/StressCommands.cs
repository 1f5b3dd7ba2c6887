using System.CommandLine;
using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks.Training;

/// <summary>The subcommands that compare Kindling with itself under harder conditions.</summary>
internal static class StressCommands
{
    public static Command Scaling(Option<int?> threads, Option<int?> repeats)
    {
        var command = new Command("scaling", "Trains tall on a million rows and on ten million.") { threads, repeats };
        command.SetAction(parsed =>
        {
            Console.WriteLine(Machine.Describe());
            var run = new Run("tall", parsed.GetValue(threads) ?? 2, Rows: 1_000_000, Rounds: null);
            (Standing small, Standing large) = Alternate(
                parsed.GetValue(repeats), () => Measure(run), () => Measure(run with { Rows = 10_000_000 }));
            TextTable.Print(
                ["Rows", "Train", "Peak memory"],
                [
                    ["1,000,000", $"{small.Time:F1} s", TextTable.Megabytes(small.PeakBytes)],
                    ["10,000,000", $"{large.Time:F1} s", TextTable.Megabytes(large.PeakBytes)],
                    ["Ratio", $"{large.Time / small.Time:F1}", $"{(double?)large.PeakBytes / small.PeakBytes:F1}"],
                ]);
        });
        return command;
    }

    public static Command BusyCore(Option<int?> threads, Option<int?> repeats)
    {
        var command = new Command("busy", "Trains each workload while another process spins.") { threads, repeats };
        command.SetAction(parsed =>
        {
            Console.WriteLine(Machine.Describe());
            TextTable.Print(
                ["Workload", "Alone", "One core busy", "Ratio"],
                Suite.All.Where(workload => workload.Absence is null).Select(workload =>
                {
                    var run = new Run(workload.Name, parsed.GetValue(threads) ?? 2, Rows: null, Rounds: null);
                    (Standing alone, Standing busy) =
                        Alternate(parsed.GetValue(repeats), () => Measure(run), () => MeasureWhileSpinning(run));
                    return new[] { workload.Name, $"{alone.Time:F2} s", $"{busy.Time:F2} s", $"{busy.Time / alone.Time:F2}" };
                }));
        });
        return command;
    }

    private static Comparison.Measurement Measure(Run run) =>
        ChildProcess.Measure<Comparison.Measurement>(run with { Subject = Comparison.Libraries[0].Name });

    // The run is a child, so to it this process is the other one.
    private static Comparison.Measurement MeasureWhileSpinning(Run run)
    {
        Task<Comparison.Measurement> measuring = Task.Run(() => Measure(run));
        while (!measuring.IsCompleted)
        {
            Thread.SpinWait(1);
        }

        return measuring.GetAwaiter().GetResult();
    }

    private static (Standing First, Standing Second) Alternate(
        int? repeats, Func<Comparison.Measurement> first, Func<Comparison.Measurement> second)
    {
        List<Comparison.Measurement> firsts = [], seconds = [];
        for (int repeat = 0; repeat < (repeats ?? 3); repeat++)
        {
            firsts.Add(first());
            seconds.Add(second());
        }

        return (new Standing(Comparison.Libraries[0], firsts), new Standing(Comparison.Libraries[0], seconds));
    }
}
