using System.Diagnostics;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Training;
using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks;

/// <summary>Times each library on one workload.</summary>
internal static class Comparison
{
    public static IReadOnlyList<ILibrary> Libraries { get; } =
    [
        new KindlingLibrary(), new XGBoostPeer(),
        .. Enum.GetValues<LightGbmPeer.Variant>().Select(variant => new LightGbmPeer(variant)),
    ];

    public static Outcome Report(Run run, string[] only, int? repeats, int? seeds)
    {
        Workload workload = WorkloadOf(run);
        if (workload.Absence is { } absence)
        {
            Console.WriteLine($"{workload.Name}: skipped, because {absence}.");
            return new Outcome(workload.Name, []);
        }

        ILibrary[] wanted = [.. Libraries.Where(library => only.Length == 0 || only.Contains(library.Name))];
        foreach (ILibrary absent in wanted.Where(library => library.Title is null))
        {
            Console.WriteLine($"{absent.Name}: skipped, because its library does not load.");
        }

        (ILibrary Library, List<Measurement> Runs)[] results =
            [.. wanted.Where(library => library.Title is not null).Select(library =>
                (library, new List<Measurement>()))];

        // Libraries take turns, so that a drift in the machine's speed falls on all alike.
        repeats = (workload.IsSampled ? seeds : null) ?? repeats ?? workload.Repeats;
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            foreach ((ILibrary library, List<Measurement> runs) in results)
            {
                runs.Add(ChildProcess.Measure<Measurement>(run with { Subject = library.Name, Seed = repeat }));
                Console.Error.WriteLine($"{workload.Name}, run {repeat + 1}, {library.Name}: {runs[^1].Train:F3} s");
            }
        }

        var outcome =
            new Outcome(workload.Name, [.. results.Select(result => new Standing(result.Library, result.Runs))]);
        if (results.Length > 0)
        {
            Print(workload, run.Threads, outcome);
        }

        return outcome;
    }

    public static Measurement Measure(Run run)
    {
        Workload workload = WorkloadOf(run);
        ILibrary library = Libraries.Single(library => library.Name == run.Subject);
        Split data = workload.Load(run.Rows);
        (Rows training, Rows heldOut) = data;
        library.WarmUp(data, workload, run.Threads);

        var memory = new PeakMemory();
        var clock = Stopwatch.StartNew();
        using IModel model = library.Train(data, workload, run.Threads, run.Seed);
        double train = clock.Elapsed.TotalSeconds;
        long? peak = memory.Bytes;

        double loss = workload.Loss.Score(heldOut, model.Predict(heldOut));
        return new Measurement(training.Count, training.ColumnCount, train, loss, peak);
    }

    private static Workload WorkloadOf(Run run)
    {
        Workload workload = Suite.Named(run.Workload);
        string? metric = run.Validates ? workload.Metric : null;
        return workload with { Rounds = run.Rounds ?? workload.Rounds, Metric = metric };
    }

    private static void Print(Workload workload, int threads, Outcome outcome)
    {
        IReadOnlyList<Measurement> first = outcome.Standings[0].Runs;
        Console.WriteLine(
            $"{workload.Name}: {first[0].Rows:N0} x {first[0].Columns:N0}, {string.Join(' ', workload.Parameters)}, "
            + $"{workload.Rounds} rounds, {threads} threads, median of {first.Count}");
        TextTable.Print(
            ["Library", "Train", "Range", "Ratio", workload.Loss.Name, "To XGBoost", "Peak memory"],
            outcome.Standings.Select(Row));

        string[] Row(Standing standing) =>
        [
            standing.Library.Title!,
            $"{standing.Time:F3} s",
            $"{standing.Runs.Min(run => run.Train):F2}-{standing.Runs.Max(run => run.Train):F2}",
            outcome.Kindling is { } ours ? $"{standing.Time / ours.Time:F2}" : "-",
            $"{standing.Loss:G6}",
            standing.LossBeside(outcome.XGBoost),
            TextTable.Megabytes(standing.PeakBytes),
        ];
    }

    /// <summary>What one run found. Times are in seconds.</summary>
    internal sealed record Measurement(int Rows, int Columns, double Train, double Loss, long? PeakBytes);
}
