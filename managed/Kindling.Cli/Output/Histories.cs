namespace Kindling.Cli.Output;

internal static class Histories
{
    /// <summary>The score of the model of so many rounds, or null if it was not recorded.</summary>
    public static double? ScoreAfter(this MetricHistory history, int rounds) =>
        rounds - 1 - history.FirstRound is >= 0 and int index && index < history.Values.Count
            ? history.Values[index]
            : null;
}
