namespace Kindling.Models;

/// <summary>Makes a model of some of another's rounds.</summary>
internal static class ModelSlicer
{
    /// <summary>Keeps every <paramref name="step"/>th round from the first up to the end, and the intercept.</summary>
    public static Model Slice(Model model, int firstRound, int endRound, int step = 1)
    {
        if (model.LinearWeights is not null)
        {
            throw new NotSupportedException("A linear model cannot be sliced: it keeps only the sum of its rounds.");
        }

        ArgumentOutOfRangeException.ThrowIfNegative(firstRound);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(firstRound, endRound);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(endRound, model.RoundCount);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(step);
        Model slice = model.WithRounds(Enumerable.Range(firstRound, endRound - firstRound)
            .Where(round => (round - firstRound) % step == 0)
            .Select(model.TreesOf));
        IEnumerable<int> unused = model.UsedFeatures().Except(slice.UsedFeatures());
        return slice with { Features = Profiles.WithoutSplitsOn(model.Features, unused) };
    }
}
