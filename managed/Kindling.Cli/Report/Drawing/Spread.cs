namespace Kindling.Cli.Reports.Drawing;

/// <summary>Where values lie, for plots that must show all of many or ignore a few.</summary>
internal static class Spread
{
    private const int SwarmBins = 80;
    private const double SwarmReach = 0.4;

    /// <summary>The range of the finite values, without those that lie far beyond the middle 98%.</summary>
    public static (double Low, double High) Bulk(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite)];
        if (sorted is [])
        {
            return (0, 0);
        }

        Array.Sort(sorted);
        (double low, double high) = (sorted[sorted.Length / 100], sorted[^((sorted.Length / 100) + 1)]);
        double reach = high > low ? (high - low) / 2 : double.PositiveInfinity;
        return (sorted.First(value => value >= low - reach), sorted.Last(value => value <= high + reach));
    }

    /// <summary>A sideways offset for each value, so that a row of dots is thickest where most of them are.</summary>
    public static double[] Swarm(double[] values)
    {
        (double low, double high) = (values.Min(), values.Max());
        int[] bins = [.. values.Select(value => high > low ? (int)((value - low) / (high - low) * SwarmBins) : 0)];
        Dictionary<int, int> counts = bins.CountBy(bin => bin).ToDictionary();
        double most = counts.Values.Max();
        var random = new Random(0);
        return [.. bins.Select(bin => ((2 * random.NextDouble()) - 1) * SwarmReach * Math.Sqrt(counts[bin] / most))];
    }
}
