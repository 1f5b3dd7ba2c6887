using System.Globalization;
using Apache.Arrow;
using static System.FormattableString;

namespace Kindling.Spark.Tasks;

/// <summary>Reads features that must all be present. Spark numbers no rows, so an error quotes its row.</summary>
internal static class CompleteRows
{
    private const int MostQuoted = 12;

    /// <summary>Each row's features, in one array that the next row overwrites.</summary>
    public static IEnumerable<double[]> Points(this FeatureLayout layout, RecordBatch batch, FeatureColumns features)
    {
        ArrowVectors? packed = layout.IsPacked ? batch.Vectors(features.Names[0]) : null;
        double[][] columns = layout.IsPacked ? [] : [.. features.Names.Select(batch.Numbers)];
        double[] point = new double[layout.Count];
        for (int row = 0; row < batch.Length; row++)
        {
            packed?.Read(row, point.AsSpan());
            for (int feature = 0; feature < columns.Length; feature++)
            {
                point[feature] = columns[feature][row];
            }

            yield return FirstUnusable(point) is int unusable ? throw Refuse(point, unusable, layout, features) : point;
        }
    }

    public static void CheckComplete(this FeatureLayout layout, RecordBatch batch, FeatureColumns features)
    {
        using IEnumerator<double[]> points = layout.Points(batch, features).GetEnumerator();
        while (points.MoveNext())
        {
        }
    }

    private static int? FirstUnusable(double[] point)
    {
        for (int feature = 0; feature < point.Length; feature++)
        {
            if (!float.IsFinite((float)point[feature]))
            {
                return feature;
            }
        }

        return null;
    }

    private static DataValidationException Refuse(
        double[] point, int feature, FeatureLayout layout, FeatureColumns features)
    {
        string subject = layout.IsPacked ? Invariant($"Element {feature}") : "The value";
        string fault = double.IsNaN(point[feature]) ? "missing" : "infinite, or too large for float32,";
        IEnumerable<string> values =
            point.Take(MostQuoted).Select(value => ((float)value).ToString(CultureInfo.InvariantCulture));
        string row = string.Join(", ", point.Length > MostQuoted ? values.Append("...") : values);
        return new DataValidationException(
            $"{subject} is {fault} in the row whose features are [{row}]. Fill it in or drop the row.",
            column: features.Names[layout.IsPacked ? 0 : feature]);
    }
}
