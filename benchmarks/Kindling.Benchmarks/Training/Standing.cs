using Kindling.Benchmarks.Libraries;

namespace Kindling.Benchmarks.Training;

/// <summary>What the runs of one library on one workload come to. Times are in seconds.</summary>
internal sealed record Standing(ILibrary Library, IReadOnlyList<Comparison.Measurement> Runs)
{
    public double Time => Statistics.Median(Runs.Select(run => run.Train));

    public double Loss => Runs.Average(run => run.Loss);

    public long? PeakBytes => Runs.Max(run => run.PeakBytes);

    public string LossBeside(Standing? other) => other is null ? "-" : $"{(Loss / other.Loss) - 1:+0.00%;-0.00%;0.00%}";
}
