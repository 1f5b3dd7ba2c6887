using System.Globalization;
using System.Text;
using Apache.Arrow;
using Array = System.Array;

namespace Kindling.Spark.Tasks;

/// <summary>The executor's side of one of a <see cref="ScoringPlan"/>'s calls.</summary>
internal sealed class ScoringUdf(ScoringTask task, TaskContext context) : IDisposable
{
    private Scorer? _scorer;

    /// <summary>For each row: the one output of text, all the outputs' numbers joined by commas, or an error.</summary>
    public StringArray Answer(StructArray batch)
    {
        try
        {
            _scorer ??= task.Open(context);
            Array[] tables = _scorer.Answer(task, UdfRows.Copy(batch, batch.Length));
            return ArrowRows.Texts(tables is [string[] texts]
                ? texts
                : [.. Enumerable.Range(0, batch.Length).Select(row => Join(tables, row, batch.Length))]);
        }
        catch (Exception error)
        {
            return ArrowRows.Texts([.. Enumerable.Repeat(UdfFailure.Answer(error), batch.Length)]);
        }
    }

    public void Dispose() => _scorer?.Dispose();

    private static string Join(Array[] tables, int row, int rows)
    {
        var text = new StringBuilder();
        foreach (double[] table in tables.Cast<double[]>())
        {
            int width = table.Length / rows;
            foreach (double number in table.AsSpan(row * width, width))
            {
                text.Append(CultureInfo.InvariantCulture, $"{number},");
            }
        }

        return text.ToString(0, Math.Max(0, text.Length - 1));
    }
}
