namespace Kindling.Benchmarks.Training;

/// <summary>How the libraries did on one workload.</summary>
internal sealed record Outcome(string Workload, IReadOnlyList<Standing> Standings)
{
    public Standing? Kindling => Of("kindling");

    public Standing? XGBoost => Of("xgboost");

    /// <summary>The fastest peer's time over Kindling's, if all three libraries ran.</summary>
    public double? Ratio => Peers.Min(peer => (double?)peer.Time) / Kindling?.Time;

    /// <summary>Kindling's peak memory over the lowest peer's.</summary>
    public double? MemoryRatio => (double?)Kindling?.PeakBytes / Peers.Min(peer => peer.PeakBytes);

    // Each has its default gradients.
    private IEnumerable<Standing> Peers => XGBoost is null || Of("lightgbm") is null
        ? []
        : new[] { XGBoost, Of("lightgbm"), Of("lightgbm-columns") }.OfType<Standing>();

    private Standing? Of(string library) => Standings.FirstOrDefault(standing => standing.Library.Name == library);
}
