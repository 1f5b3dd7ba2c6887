using System.Runtime.CompilerServices;

namespace Kindling;

/// <summary>A weighted mean of candidates' margins.</summary>
/// <param name="Picks">How often each candidate was picked.</param>
/// <param name="Margins">Pooled over the held-out rows.</param>
internal sealed record Blend(int[] Picks, float[] Margins)
{
    public double WeightOf(int candidate) => (double)Picks[candidate] / Picks.Sum();

    /// <summary>
    /// Picks, several times and with repeats, the candidate that most lowers the loss of the mean: the ensemble
    /// selection of Caruana and others (2004). So few and equal steps leave little room to fit the held-out noise.
    /// </summary>
    public static Blend Choose(float[][] candidates, int picks, Func<float[], double> lossOf)
    {
        var blend = new Blend(new int[candidates.Length], new float[candidates[0].Length]);
        for (int pick = 0; pick < picks; pick++)
        {
            Blend before = blend;
            blend =
                candidates.Select((margins, index) => before.With(index, margins)).MinBy(next => lossOf(next.Margins))!;
        }

        return blend;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Blend With(int candidate, float[] added)
    {
        int[] picks = [.. Picks];
        picks[candidate]++;
        float share = 1f / picks.Sum();
        float[] margins = new float[added.Length];
        for (int index = 0; index < margins.Length; index++)
        {
            margins[index] = (Margins[index] * (1 - share)) + (added[index] * share);
        }

        return new Blend(picks, margins);
    }
}
