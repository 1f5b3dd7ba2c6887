using static Kindling.Phrases;

namespace Kindling.Data.Table;

/// <summary>
/// Looks over a whole file for categories that training never saw. Each such value counts as missing.
/// </summary>
internal static class UnseenValues
{
    // So many rows would hit one of so few categories, unless the column is written in some other way.
    private const int FewestRows = 20;
    private const int MostCategories = 50;

    /// <summary>Warns once for each column, and refuses one in which nothing matches.</summary>
    public static void Check(FileRows rows)
    {
        foreach (ColumnRequest feature in rows.Features)
        {
            if (feature is { Type: ColumnType.Text, Trained: { WasEmpty: false, Names: not null } trained })
            {
                Check(rows, feature.Name, trained);
            }
        }
    }

    private static void Check(FileRows rows, string column, ColumnSchema trained)
    {
        CategoryCodes codes = CategoryCodes.Of(trained.Names!);
        IReadOnlyList<string> names = rows.Table[column].Categories!;
        bool IsSentinel(string name) =>
            ValueText.Parse(name, ColumnType.Number) is double number && trained.MissingValues.Contains((float)number);
        bool IsUnseen(string name) => codes.Find(name) is null && !IsSentinel(name);

        HashSet<double> unseen = [.. Enumerable.Range(0, names.Count).Where(place => IsUnseen(names[place]))];
        if (unseen.Count == 0)
        {
            return;
        }

        (long? row, string first) = FirstOf(rows.Table, column, unseen);
        string place = row is null ? rows.File.Path : rows.Table.PlaceOf(row.Value);
        if (unseen.Count == names.Count && rows.Table[column].ValueCount >= FewestRows
            && codes.Count is > 0 and <= MostCategories)
        {
            throw new DataFileException(
                place,
                null,
                column,
                $"no value is one that training saw: it has {QuotedList(names)}, and training had "
                + $"{QuotedList(trained.Categories!)}; write them as training did, or if they are new, "
                + $"{rows.File.Options.Advice.Missing(first)}.");
        }

        string others = unseen.Count > 1 ? $" or {Count(unseen.Count - 1, "other value")} here" : "";
        rows.File.Options.Warn(
            place, column, $"training never saw {Quote(first)}{others}; such values count as missing.");
    }

    /// <summary>The first row with one of some categories. It has no number if it is another worker's.</summary>
    private static (long? Row, string Name) FirstOf(FileTable table, string column, HashSet<double> places)
    {
        long row = 0;
        foreach (double place in table.Numbers(column))
        {
            if (places.Contains(place))
            {
                return (row, table[column].Categories![(int)place]);
            }

            row++;
        }

        return (null, table[column].Categories![(int)places.Min()]);
    }
}
