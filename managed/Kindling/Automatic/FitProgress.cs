namespace Kindling;

/// <summary>The two stages of an automatic fit.</summary>
public enum FitStage
{
    /// <summary>Candidates are trained on some rows and scored on the others.</summary>
    Searching = 0,

    /// <summary>The chosen ones are trained again on all the rows.</summary>
    Refitting = 1,
}

/// <summary>How far an automatic fit is.</summary>
/// <param name="Stage">What it is doing.</param>
/// <param name="Finished">The candidates that it has tried, or the rounds that it has refitted.</param>
/// <param name="Total">Those that the stage has.</param>
/// <param name="Metric">What the search goes by.</param>
/// <param name="BestScore">That of the best candidate so far, on the held-out rows; NaN before the first.</param>
public sealed record FitProgress(FitStage Stage, int Finished, int Total, string Metric, double BestScore);
