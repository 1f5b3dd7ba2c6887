namespace Kindling;

/// <summary>How an automatic fit chose the rows to hold out.</summary>
public enum HoldOutKind
{
    /// <summary>At random, with the copies of a row together.</summary>
    Rows = 0,

    /// <summary>Whole groups or queries, at random.</summary>
    Groups = 1,

    /// <summary>The latest rows.</summary>
    Time = 2,

    /// <summary>The caller gave them.</summary>
    Validation = 3,
}

/// <summary>What an automatic fit chose, and how well that did on held-out rows.</summary>
/// <param name="Effort">What was asked for.</param>
/// <param name="Metric">The name of the scores.</param>
/// <param name="Score">
/// The held-out score. Each half of the held-out rows is scored with the rounds and the blend that the other half
/// chose, so the choices do not flatter it.
/// </param>
/// <param name="ConstantScore">That of the best constant, on the same rows.</param>
/// <param name="HeldOutBy">How those rows were chosen.</param>
/// <param name="HeldOutRows">How many they were, over all folds.</param>
/// <param name="SearchedRows">The training rows that the search saw: all of them, or a sample of a large table.</param>
/// <param name="Candidates">All that were tried. The model is the blend of those with a weight.</param>
public sealed record FitReport(
    Effort Effort,
    string Metric,
    double Score,
    double ConstantScore,
    HoldOutKind HeldOutBy,
    int HeldOutRows,
    int SearchedRows,
    IReadOnlyList<FitCandidate> Candidates);

/// <summary>One kind of trees that an automatic fit tried.</summary>
/// <param name="Name">A word for it.</param>
/// <param name="Weight">Its share of the model's margins; zero if it was left out.</param>
/// <param name="Rounds">Those that suit it, on all the rows.</param>
/// <param name="Score">Its own on the held-out rows, at its best round.</param>
/// <param name="Parameters">What Kindling chose for it, as <c>name=value</c>, beside those that the caller set.</param>
public sealed record FitCandidate(
    string Name, double Weight, int Rounds, double Score, IReadOnlyList<string> Parameters);
