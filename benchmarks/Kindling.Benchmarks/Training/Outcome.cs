namespace Kindling.Benchmarks.Training;

/// <summary>How the libraries did on one workload.</summary>
internal sealed record Outcome(string Workload, IReadOnlyList<Standing> Standings)
{
    public Standing? Kindling => Of("kindling");

    public Standing? XGBoost => Of("xgboost");

    public Standing? LightGbm => Of("lightgbm");

    /// <summary>The faster peer's time over Kindling's, if all three ran. Each has its default gradients.</summary>
    public double? Ratio => Kindling is null || XGBoost is null || LightGbm is null
        ? null
        : Math.Min(XGBoost.Time, LightGbm.Time) / Kindling.Time;

    /// <summary>Kindling's peak memory over the lower of those two peers'.</summary>
    public double? MemoryRatio => (Kindling?.PeakBytes, XGBoost?.PeakBytes, LightGbm?.PeakBytes) switch
    {
        (long ours, long first, long second) => (double)ours / Math.Min(first, second),
        _ => null,
    };

    private Standing? Of(string library) => Standings.FirstOrDefault(standing => standing.Library.Name == library);
}
