using System.Globalization;
using System.Numerics;
using static System.FormattableString;

namespace Kindling.Formats.LightGbm;

/// <summary>Turns one feature's thresholds, which are doubles, into bounds on its values as 32-bit floats.</summary>
/// <remarks>
/// Only the float nearest to a threshold stands for doubles on both of its sides, so only its side is a choice. A
/// threshold is just above the midpoint of two values of training. If those round to different floats, that float's own
/// side is right for both, as it is for all data that are floats. But data on a grid, such as tenths, also come at the
/// midpoint itself: 0.2 goes left of the threshold between 0.1 and 0.3, though its float is a little more. So where the
/// midpoint is a round number, the float takes that number's side, unless it may stand for a neighbour on the grid.
/// </remarks>
internal sealed class FloatThresholds
{
    // A midpoint is within a few roundings of the number that it stands for.
    private const double Tolerance = 2e-15;

    private const int LargestDenominator = 10_000;
    private const int MostDecimals = 9;

    // Above this many halves of a unit, any double is whole to within the tolerance.
    private const double MostHalves = 1e13;

    // Floats hold every whole number up to here.
    private const double ExactIntegers = 1 << 24;

    // The share of the rows that rounding may take over a threshold. Measurements such as longitudes only lose some
    // precision, but whole numbers that merge, such as seconds or dates, lose their meaning.
    private const double ToleratedShare = 3e-2;
    private const double ToleratedShareOfLargeNumbers = 1e-4;

    private readonly FeatureInfo _feature;
    private readonly double[] _midpoints;
    private readonly Grid? _grid;

    public FloatThresholds(FeatureInfo feature)
    {
        (_feature, _midpoints) = (feature, [.. feature.InnerThresholds]);
        _grid = _midpoints is [] ? null : FindGrid();
        CheckResolution();
    }

    /// <summary>The largest float that counts as being at most the threshold.</summary>
    public float LargestBelow(double threshold)
    {
        float nearest = (float)threshold;
        double likeliestValue = RoundNumberAt(threshold) ?? nearest;
        return likeliestValue <= threshold ? nearest : MathF.BitDecrement(nearest);
    }

    private static bool AreClose(double first, double second) =>
        Math.Abs(first - second) <= Tolerance * Math.Abs(first);

    private static bool IsWhole(double number) => AreClose(number, Math.Round(number));

    /// <summary>The distance between the floats around a number.</summary>
    private static double Spacing(double number) =>
        MathF.BitIncrement((float)Math.Abs(number)) - (float)Math.Abs(number);

    /// <summary>The nearest number that has only the decimal digits that a float can tell apart.</summary>
    private static double NearestDecimal(double number)
    {
        int digits = (int)(Math.Floor(Math.Log10(Math.Abs(number))) - Math.Ceiling(Math.Log10(Spacing(number))));
        string rounded = number.ToString(Invariant($"E{digits}"), CultureInfo.InvariantCulture);
        return double.Parse(rounded, CultureInfo.InvariantCulture);
    }

    /// <summary>The last convergent of the continued fraction whose denominator is small, as in thirds.</summary>
    private static double NearestFraction(double number)
    {
        double largest = Math.Min(LargestDenominator, 1 / Spacing(number));
        (double Numerator, double Denominator) previous = (0, 1), current = (1, 0);
        for (double rest = number; ; rest = 1 / (rest - Math.Floor(rest)))
        {
            double term = Math.Floor(rest), denominator = (term * current.Denominator) + previous.Denominator;
            if (denominator > largest)
            {
                return current.Numerator / current.Denominator;
            }

            (previous, current) = (current, ((term * current.Numerator) + previous.Numerator, denominator));
        }
    }

    private double? RoundNumberAt(double threshold)
    {
        if (Math.Abs((float)threshold) is <= LightGbmTree.ZeroThreshold or >= float.MaxValue)
        {
            return null;
        }

        double[] candidates = _grid is null ? [NearestDecimal(threshold), NearestFraction(threshold)]
            : _grid.DistanceToNeighbours(threshold) >= Spacing(threshold) ? [_grid.NearestHalf(threshold)]
            : [];
        return candidates.Where(candidate => AreClose(threshold, candidate)).Cast<double?>().FirstOrDefault();
    }

    /// <summary>The coarsest decimal grid that holds the range's ends, and the values beside each threshold.</summary>
    private Grid? FindGrid()
    {
        for (int decimals = -MostDecimals; decimals <= MostDecimals; decimals++)
        {
            var grid = new Grid(decimals, _feature.Least, Step: 0);
            double least = grid.ToUnits(_feature.Least), most = grid.ToUnits(_feature.Most);
            IEnumerable<double> sums = _midpoints.Select(midpoint => 2 * grid.ToUnits(midpoint));
            if (sums.Prepend(least).Prepend(most).All(count => Math.Abs(count) < MostHalves && IsWhole(count)))
            {
                // The sum of two values of the grid, less twice the least, is a multiple of its step.
                BigInteger step = sums.Select(sum => sum - (2 * least)).Append(most - least)
                    .Select(multiple => new BigInteger(Math.Round(multiple)))
                    .Aggregate(BigInteger.GreatestCommonDivisor);
                return grid with { Step = grid.FromUnits((double)step) };
            }
        }

        return null;
    }

    // It takes the rows to be spread equally over the intervals between thresholds, and evenly within each.
    private void CheckResolution()
    {
        double[] bounds = [_feature.Least, .. _midpoints, _feature.Most];
        double excess = 0;
        for (int index = 1; index < bounds.Length - 1; index++)
        {
            double threshold = bounds[index], interval = (bounds[index + 1] - bounds[index - 1]) / 2;
            double share = MisplacedWidth(threshold) / interval / (bounds.Length - 1);
            excess += share / (Math.Abs(threshold) > ExactIntegers ? ToleratedShareOfLargeNumbers : ToleratedShare);
            if (excess > 1)
            {
                throw new ModelFormatException(
                    $"The LightGBM model splits {_feature.QuotedName} between values that 32-bit floats cannot tell "
                    + Invariant($"apart: near {threshold:G15}, floats are {Spacing(threshold):G3} apart. ")
                    + "Subtract an origin from that feature, or convert it to float32, and train again.");
            }
        }
    }

    /// <summary>The width of the values that rounding takes to the other side of a threshold.</summary>
    private double MisplacedWidth(double threshold)
    {
        double spacing = Spacing(threshold);
        bool wereFloats = (float)_feature.Least == _feature.Least && (float)_feature.Most == _feature.Most
            && IsWhole(2 * threshold / spacing);
        if (wereFloats || _grid?.Step >= spacing || !double.IsFinite(spacing))
        {
            return 0;
        }

        float below = LargestBelow(threshold);
        double roundingBoundary = ((double)below + MathF.BitIncrement(below)) / 2;
        return Math.Abs(roundingBoundary - threshold);
    }

    /// <summary>Evenly spaced values, which are whole numbers in units of 10^-decimals.</summary>
    private sealed record Grid(int Decimals, double Origin, double Step)
    {
        // A negative power of ten is inexact, so it is never formed.
        private double Power => Math.Pow(10, Math.Abs(Decimals));

        public double ToUnits(double value) => Decimals >= 0 ? value * Power : value / Power;

        public double FromUnits(double units) => Decimals >= 0 ? units / Power : units * Power;

        public double NearestHalf(double value) => FromUnits(Math.Round(2 * ToUnits(value)) / 2);

        /// <summary>From a midpoint to the nearest other values: a step if it is one of them, or else half.</summary>
        public double DistanceToNeighbours(double midpoint) =>
            Math.Round(2 * (midpoint - Origin) / Step) % 2 == 0 ? Step : Step / 2;
    }
}
