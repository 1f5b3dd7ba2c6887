using Kindling.Distributed;
using static System.FormattableString;

namespace Kindling;

/// <summary>Refuses a label whose errors in float32 spread over a hundredth as far as the label itself.</summary>
internal static class LabelBlur
{
    private const double MostBlur = 0.01;

    // Deviations are summed as whole steps, so that no order of the rows changes them.
    private const double Steps = 1 << 30;

    /// <summary>Every worker makes the same call, and gets the same answer.</summary>
    /// <param name="targets">This worker's.</param>
    /// <param name="labels">The label columns of all workers.</param>
    /// <param name="worker">Null in a single process.</param>
    /// <param name="roundsMargins">Whether float32 margins must reach the labels, and so blur exact ones.</param>
    public static void Check(Targets targets, ColumnSchema[] labels, Worker? worker, bool roundsMargins = false)
    {
        if (!roundsMargins
            && worker.Reduce([targets.UnroundedLabels.Length > 0], (one, other) => one || other) is [false])
        {
            return;
        }

        int[] places = [.. Enumerable.Range(0, labels.Length)];
        long rows = worker.GatherArrays([targets.RowCount]).Sum(part => part[0]);
        ValueRange[] ranges = Array.ConvertAll(
            worker.Reduce(Array.ConvertAll(places, targets.RangeOf), ValueRange.Union), range => range.WithoutNoise());
        bool IsInDoubt(int label) => (roundsMargins || ranges[label].IsRounded) && MayBeBlurred(ranges[label], rows);
        foreach (int label in places.Where(IsInDoubt))
        {
            Spreads spreads = worker.Reduce([Measure(targets, label, ranges[label])], Spreads.Add)[0];
            double ofMargins = roundsMargins ? RoundingDeviation(ranges[label]) / StepOf(ranges[label]) : 0;
            double blur = Math.Max(spreads.Errors.Deviation, ofMargins) / spreads.Values.Deviation;
            if (blur > MostBlur)
            {
                throw new DataValidationException(
                    "The labels are too close for their size: "
                    + Invariant($"float32 blurs them by {100 * blur:0.#}% of their spread. Subtract an origin, ")
                    + Invariant($"such as {ranges[label].Low:G12}, and add it to the predictions."),
                    column: labels[label].Name);
            }
        }
    }

    // No error is over 2^-24 of the greatest magnitude, and no deviation under the width over sqrt(2 rows).
    private static bool MayBeBlurred(ValueRange range, long rows) =>
        range.Width > 0
        && Math.ScaleB(Math.Max(-range.Low, range.High), -24) > MostBlur * range.Width / Math.Sqrt(2.0 * rows);

    // The errors of rounding are uniform over the gap between two floats.
    private static double RoundingDeviation(ValueRange range)
    {
        float size = (float)Math.Max(-range.Low, range.High);
        return (size - MathF.BitDecrement(size)) / Math.Sqrt(12);
    }

    private static double StepOf(ValueRange range) =>
        Math.Max(range.Width, (float)range.High - (double)(float)range.Low) / Steps;

    private static Spreads Measure(Targets targets, int label, ValueRange range)
    {
        Spreads sums = default;
        double roundedLow = (float)range.Low;
        double step = StepOf(range);
        for (int row = 0; row < targets.RowCount; row++)
        {
            int index = (row * targets.LabelWidth) + label;
            if (targets.IsCounted(row, index))
            {
                double value = Float32.WithoutNoise(targets.UnroundedLabel(index));
                long exact = (long)((value - range.Low) / step);
                long rounded = (long)(((float)value - roundedLow) / step);
                sums = Spreads.Add(sums, new(Sums.Of(exact), Sums.Of(rounded - exact)));
            }
        }

        return sums;
    }

    private readonly record struct Spreads(Sums Values, Sums Errors)
    {
        public static Spreads Add(Spreads first, Spreads second) =>
            new(first.Values.Plus(second.Values), first.Errors.Plus(second.Errors));
    }

    private readonly record struct Sums(long Count, long Total, Int128 Squares)
    {
        /// <summary>The standard deviation, which is NaN if there are no values.</summary>
        public double Deviation => Math.Sqrt((double)((Squares * Count) - ((Int128)Total * Total))) / Count;

        public static Sums Of(long value) => new(1, value, value * value);

        public Sums Plus(Sums other) => new(Count + other.Count, Total + other.Total, Squares + other.Squares);
    }
}
