using System.Diagnostics;

namespace Kindling.GpuCheck.Timing;

/// <summary>
/// Times each contender on one job. It prints a Markdown table a line at a time, in case it is cut short.
/// </summary>
internal static class Race
{
    private const int MostLaps = 3;

    // No other lap starts after this, and a CPU that has only some of the cores ends its rounds.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    public static void Run(Job job, Settings settings)
    {
        Console.WriteLine($"{job}\n");
        Console.WriteLine(
            $"| On | Runs | Rounds | Set-up | A round | Training | Prediction | SHAP | {job.Workload.Loss.Name} |");
        Console.WriteLine("|---|---:|---:|---:|---:|---:|---:|---:|---:|");
        Lap? baseline = null;
        List<string> failures = [];
        foreach (IContender contender in Contenders(settings))
        {
            try
            {
                List<Lap> laps = RunLaps(contender, job);
                Lap lap = Lap.Median(laps);
                Console.WriteLine(Row(contender.Name, laps.Count, lap, baseline ?? lap, job));
                baseline ??= lap;
            }
            catch (Exception error) when (baseline is not null)
            {
                failures.Add($"{contender.Name}: {error.Message.ReplaceLineEndings(" ")}");
                Console.WriteLine(Child.CausePrefix + failures[^1]);
            }
        }

        Console.WriteLine();
        if (failures.Count > 0)
        {
            throw new CheckException(string.Join(' ', failures));
        }
    }

    // The first is the baseline. XGBoost is last, since its threads spin on after its work, and it may abort.
    private static IEnumerable<IContender> Contenders(Settings settings)
    {
        int cores = Environment.ProcessorCount;
        var answers = new Answers();
        yield return new KindlingContender(Device.Cpu, cores, answers);
        if (settings.UsesGpu)
        {
            yield return new KindlingContender(Device.Cuda, cores, answers);
        }

        foreach (int threads in new[] { 4, 2, 1 }.Where(threads => threads < cores && !settings.UsesGpu))
        {
            yield return new KindlingContender(Device.Cpu, threads, answers) { LongestBoosting = Patience };
        }

        if (Environment.GetEnvironmentVariable("KINDLING_XGBOOST") is [_, ..])
        {
            yield return new XGBoostContender(settings.UsesGpu, cores);
        }
    }

    private static List<Lap> RunLaps(IContender contender, Job job)
    {
        contender.WarmUp(job.WarmUp());
        List<Lap> laps = [];
        var clock = Stopwatch.StartNew();
        do
        {
            GC.Collect();
            laps.Add(contender.Run(job));
        }
        while (laps.Count < MostLaps && clock.Elapsed < Patience);
        return laps;
    }

    private static string Row(string name, int laps, Lap lap, Lap baseline, Job job)
    {
        // Early rounds cost more than late ones, so a lap that stopped early is set against the same rounds.
        int rounds = lap.Rounds.Length;
        bool whole = rounds == job.Workload.Rounds;
        string[] cells =
        [
            name, $"{laps}", $"{rounds}", Cell(one => one.SetUp), Cell(one => one.Rounds[..rounds].Average()),
            whole ? Cell(one => one.Training) : "", Cell(one => one.Prediction), Cell(one => one.Shap),
            $"{lap.Loss:G6}",
        ];
        return $"| {string.Join(" | ", cells)} |";

        // With how many times as fast as the baseline that is.
        string Cell(Func<Lap, double> phase) =>
            (phase(lap) < 0.999 ? $"{phase(lap) * 1000:G3} ms" : $"{phase(lap):F2} s")
            + (ReferenceEquals(lap, baseline) ? "" : $" ({phase(baseline) / phase(lap):F2}×)");
    }
}
