using Apache.Arrow;
using static System.FormattableString;

namespace Kindling.Spark.Tasks;

/// <summary>Reads a batch's columns by the user's names. A role, such as "label", is for errors.</summary>
internal static class BatchColumns
{
    /// <summary>Gives c0, c1 and so on their names, and drops the columns that only placed the rows.</summary>
    public static RecordBatch Named(this RecordBatch batch, IReadOnlyList<string> names) =>
        batch.ColumnCount >= names.Count
            ? ArrowRows.Batch(names, [.. batch.Arrays.Take(names.Count)], batch.Length)
            : throw new DataValidationException("Spark did not send it.", column: names[batch.ColumnCount]);

    // Arrow's own look-up ignores case, and depends on the culture.
    public static IArrowArray Find(this RecordBatch batch, string name) =>
        batch.Arrays.Where((_, index) => batch.Schema.FieldsList[index].Name == name).First();

    public static bool HoldsVectors(this RecordBatch batch, string name) =>
        batch.Find(name) is ListArray or StructArray;

    public static ArrowVectors Vectors(this RecordBatch batch, string name) => new(batch.Find(name), name);

    /// <summary>The numbers of a column, with NaN for a null.</summary>
    public static double[] Numbers(this RecordBatch batch, string name) =>
        ArrowColumn.ToNumbers(batch.Find(name), name);

    public static double[] Finite(this RecordBatch batch, string name, string role)
    {
        double[] numbers = Present(batch.Numbers(name), name, role);
        return numbers.All(double.IsFinite)
            ? numbers
            : throw new DataValidationException($"A {role} is infinite.", column: name);
    }

    /// <summary>The weight of each row, which is 1 if there is no column.</summary>
    public static double[] Weights(this RecordBatch batch, string? name)
    {
        double[] weights = name is null ? [.. Enumerable.Repeat(1.0, batch.Length)] : batch.Finite(name, "weight");
        return weights.All(weight => weight >= 0)
            ? weights
            : throw new DataValidationException(Invariant($"A weight is negative: {weights.Min()}."), column: name);
    }

    /// <summary>A column of numbers, or of arrays or vectors of one length, as a row-major table.</summary>
    public static (double[] Values, int Width) Table(this RecordBatch batch, string name, string role)
    {
        if (!batch.HoldsVectors(name))
        {
            return (batch.Finite(name, role), 1);
        }

        ArrowVectors vectors = batch.Vectors(name);
        int width = Math.Max(1, vectors.Width ?? 1);
        double[] values = new double[checked(batch.Length * width)];
        for (int row = 0; row < batch.Length; row++)
        {
            vectors.Read(row, values.AsSpan(row * width, width));
        }

        return (Present(values, name, role), width);
    }

    public static DataValidationException Missing(string name, string role) =>
        new($"A {role} is null or NaN. Filter out such rows.", column: name);

    private static double[] Present(double[] numbers, string name, string role) =>
        numbers.Any(double.IsNaN) ? throw Missing(name, role) : numbers;
}
