using Apache.Arrow;

namespace Kindling.Spark.Tasks;

/// <summary>Reads labels, weights, groups and base margins as the library reads those of any table.</summary>
internal static class TargetColumns
{
    /// <param name="rows">None of the batches is empty, but there may be none.</param>
    /// <param name="parts">An array or a vector NAME among them is the columns NAME_0, NAME_1 and so on.</param>
    public static Targets Read(IEnumerable<RecordBatch> rows, ArrowColumns parts)
    {
        if (rows.FirstOrDefault() is not { } first)
        {
            return new Targets(0, [], [], [], []);
        }

        string?[] given = [.. parts.Labels, parts.Weight, parts.Group, .. parts.BaseMargins];
        string[] names = [.. given.OfType<string>().Distinct()];
        Dictionary<string, int> widths = names.Where(first.HoldsVectors)
            .ToDictionary(name => name, name => Math.Max(1, first.Vectors(name).Width ?? 1));

        IEnumerable<string> NamesOf(string name) =>
            widths.TryGetValue(name, out int width) ? ArrowVectors.ElementNames(name, width) : [name];
        IEnumerable<IArrowArray> ArraysOf(RecordBatch batch, string name) =>
            widths.TryGetValue(name, out int width) ? Spread(batch.Vectors(name), width) : [batch.Find(name)];
        RecordBatch Select(RecordBatch batch) => ArrowRows.Batch(
            names.SelectMany(NamesOf), [.. names.SelectMany(name => ArraysOf(batch, name))], batch.Length);

        ArrowColumns spread = parts with
        {
            Labels = [.. parts.Labels.SelectMany(NamesOf)],
            BaseMargins = [.. parts.BaseMargins.SelectMany(NamesOf)],
        };
        Targets targets = DataLoader.LoadTargets(rows.Select(Select), spread, new DMatrixOptions());
        CheckRanges(targets);
        return targets;
    }

    // The core would give only a row's number, which means nothing on Spark. Of several labels, one may be a bound.
    private static void CheckRanges(Targets targets)
    {
        if (targets.Schema.LabelNames is [string label] && !targets.Labels.All(float.IsFinite))
        {
            throw new DataValidationException("A label is infinite, or too large for float32.", column: label);
        }

        if (targets.Weights.Any(weight => weight < 0))
        {
            throw new DataValidationException(
                $"A weight is negative: {ValueText.Spell(targets.Weights.Min())}.",
                column: targets.Schema.Weight!.Name);
        }
    }

    private static IEnumerable<IArrowArray> Spread(ArrowVectors vectors, int width)
    {
        double[][] columns = [.. Enumerable.Range(0, width).Select(_ => new double[vectors.RowCount])];
        double[] elements = new double[width];
        for (int row = 0; row < vectors.RowCount; row++)
        {
            vectors.Read(row, elements.AsSpan());
            for (int element = 0; element < width; element++)
            {
                columns[element][row] = elements[element];
            }
        }

        return columns.Select(ArrowRows.Numbers);
    }
}
