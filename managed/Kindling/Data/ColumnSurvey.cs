using System.Globalization;
using Kindling.Models;

namespace Kindling;

/// <summary>What only a pass over Arrow columns can tell.</summary>
/// <param name="Schema">The features, with their categories.</param>
/// <param name="RoundedColumns">The columns with whole numbers that float32 cannot hold.</param>
internal sealed record ColumnSurvey(FeatureSchema Schema, string[] RoundedColumns)
{
    // Only names that a row with weight uses count, and they are sorted, so row order cannot change the codes.
    public static ColumnSurvey Make(
        IEnumerable<Block> blocks,
        FeatureSchema declared,
        bool[] integerNames,
        float[] weights,
        CancellationToken cancellation)
    {
        var used = new HashSet<string>?[declared.Count];
        bool[] rounded = new bool[declared.Count];
        long firstRow = 0;
        bool HasWeight(int row) => firstRow + row >= weights.Length || weights[firstRow + row] != 0;
        foreach (ColumnBlock block in blocks.Cast<ColumnBlock>())
        {
            cancellation.ThrowIfCancellationRequested();
            for (int feature = 0; feature < declared.Count; feature++)
            {
                Column column = block[feature];
                if (column.Names is null)
                {
                    rounded[feature] = rounded[feature] || column.LosesIntegers();
                }
                else
                {
                    (used[feature] ??= new(StringComparer.Ordinal)).UnionWith(
                        Enumerable.Range(0, column.Length).Where(HasWeight).Select(column.NameAt).OfType<string>());
                }
            }

            firstRow += block.RowCount;
        }

        CategoryNames?[] categories =
            [.. used.Select((names, feature) => names is null ? null : Sort(names, integerNames[feature]))];
        return new ColumnSurvey(
            declared with { Categories = categories.Any(names => names is not null) ? categories : null },
            [.. Enumerable.Range(0, declared.Count).Where(feature => rounded[feature]).Select(declared.NameOf)]);
    }

    public static CategoryNames Sort(HashSet<string> names, bool integers) => integers
        ? new CategoryNames.Integers([.. names.Select(name => long.Parse(name, CultureInfo.InvariantCulture)).Order()])
        : new CategoryNames.Text([.. names.Order(StringComparer.Ordinal)]);
}
