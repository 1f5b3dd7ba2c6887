using Kindling.Benchmarks;

namespace Kindling.GpuCheck.Timing;

/// <summary>The seconds of each phase of one run of a job, from floats in the host's memory to floats there.</summary>
/// <param name="SetUp">Until the first round: the matrix, the cuts and the binning.</param>
/// <param name="Rounds">Each round that was run, with its validation.</param>
/// <param name="Loss">Of the held-out predictions.</param>
internal sealed record Lap(double SetUp, double[] Rounds, double Prediction, double Shap, double Loss)
{
    public double Training => SetUp + Rounds.Sum();

    /// <summary>From a clock's readings as each round began, and as training ended.</summary>
    public static Lap Of(IReadOnlyList<double> readings, double prediction, double shap, double loss) =>
        new(readings[0], [.. readings.Skip(1).Zip(readings, (end, start) => end - start)], prediction, shap, loss);

    /// <summary>The median of each phase, and the rounds of the lap whose mean round is the median.</summary>
    public static Lap Median(IReadOnlyList<Lap> laps) => new(
        Statistics.Median(laps.Select(lap => lap.SetUp)),
        laps.Select(lap => lap.Rounds).OrderBy(rounds => rounds.Average()).ElementAt(laps.Count / 2),
        Statistics.Median(laps.Select(lap => lap.Prediction)),
        Statistics.Median(laps.Select(lap => lap.Shap)),
        laps[0].Loss);
}
