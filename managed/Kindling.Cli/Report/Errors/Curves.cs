using OxyPlot;

namespace Kindling.Cli.Reports.Errors;

/// <summary>Curves through rows that are sorted by ascending score.</summary>
internal static class Curves
{
    private const int MostPoints = 400;
    private const int CalibrationBins = 10;

    /// <summary>The true against the false positive rate, or nothing if a class is absent.</summary>
    public static DataPoint[] Roc(Scored[] rows)
    {
        List<(double Hits, double Alarms)> steps = Steps(rows);
        return steps is [.., ( > 0 and var positives, > 0 and var negatives)]
            ? [new(0, 0), .. steps.Select(step => new DataPoint(step.Alarms / negatives, step.Hits / positives))]
            : [];
    }

    /// <summary>It starts at no recall, or a tie of many rows at the top would leave the left of it blank.</summary>
    public static DataPoint[] PrecisionByRecall(Scored[] rows)
    {
        List<(double Hits, double Alarms)> steps = Steps(rows);
        DataPoint[] points = [.. steps.Select(step =>
            new DataPoint(step.Hits / steps[^1].Hits, step.Hits / (step.Hits + step.Alarms)))];
        return points is [var first, ..] ? [new(0, first.Y), .. points] : [];
    }

    public static double Area(DataPoint[] curve) =>
        curve.Zip(curve.Skip(1), (left, right) => (right.X - left.X) * (left.Y + right.Y) / 2).Sum();

    /// <summary>The mean label against the mean score, in bins of about equal size that never part a tie.</summary>
    public static IEnumerable<DataPoint> Calibration(Scored[] rows)
    {
        int size = (rows.Length + CalibrationBins - 1) / CalibrationBins;
        for (int start = 0, end; start < rows.Length; start = end)
        {
            end = Math.Min(start + size, rows.Length);
            while (end < rows.Length && rows[end].Score == rows[end - 1].Score)
            {
                end++;
            }

            var bin = new ArraySegment<Scored>(rows, start, end - start);
            double weight = bin.Sum(row => row.Weight);
            yield return new DataPoint(
                bin.Sum(row => row.Weight * row.Score) / weight, bin.Sum(row => row.Weight * row.Label) / weight);
        }
    }

    /// <summary>The points of a curve within the unit square that are far enough apart to be seen.</summary>
    public static IEnumerable<DataPoint> Thin(DataPoint[] curve)
    {
        int last = 0;
        for (int index = 0; index < curve.Length; index++)
        {
            double moved = Math.Abs(curve[index].X - curve[last].X) + Math.Abs(curve[index].Y - curve[last].Y);
            if (index == 0 || index == curve.Length - 1 || moved * MostPoints >= 1)
            {
                yield return curve[last = index];
            }
        }
    }

    /// <summary>The positive and negative weight at or above each distinct score, from the highest down.</summary>
    private static List<(double Hits, double Alarms)> Steps(Scored[] rows)
    {
        List<(double, double)> steps = [];
        (double hits, double alarms) = (0, 0);
        for (int index = rows.Length - 1; index >= 0; index--)
        {
            hits += rows[index].Weight * rows[index].Label;
            alarms += rows[index].Weight * (1 - rows[index].Label);
            if (index == 0 || rows[index - 1].Score != rows[index].Score)
            {
                steps.Add((hits, alarms));
            }
        }

        return steps;
    }
}
