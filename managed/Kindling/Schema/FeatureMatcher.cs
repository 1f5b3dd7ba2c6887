using Kindling.Data;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// Turns the values of one column into what the trees compare for one feature. A typed column holds a category's value,
/// and a date or a time in its own unit. An array holds codes, and the model's units.
/// </summary>
/// <param name="feature">What the model knows.</param>
/// <param name="name">The column's name in the data, for errors.</param>
/// <param name="missing">The number that the core takes as missing in this data.</param>
/// <param name="unseen">Told of categories that training never saw.</param>
internal sealed class FeatureMatcher(ColumnSchema feature, string name, float missing, UnseenCategories? unseen)
{
    private Recoding? _recoding;

    private CategoryCodes Codes => CategoryCodes.Of(feature.Names!);

    /// <summary>A column of a table, as numbers or with a lookup.</summary>
    public Column Match(ColumnBlock block, int source, long firstRow)
    {
        if (feature.WasEmpty)
        {
            // Training could not tell its type, so any will do.
            return Column.Compute(block.RowCount, _ => double.NaN);
        }

        Column column = block[source];
        bool isTyped = column.Names is null;
        if (isTyped && !feature.HasUsableNames)
        {
            return WithoutSentinels(InModelUnit(column, firstRow));
        }

        Column named = block.AsNames(source);
        Recoding recoding = Recode(named.Names!, isTyped);
        recoding.Check(named.Length, firstRow, row => named[row]);
        return named with { Lookup = recoding.Lookup };
    }

    /// <summary>The recoding of values that index some names.</summary>
    /// <param name="names">Batches often share them, and then share the recoding.</param>
    /// <param name="areSpelled">Whether the names are the spellings of numbers, Booleans or dates.</param>
    public Recoding Recode(string?[] names, bool areSpelled = false)
    {
        if (_recoding?.Names != names)
        {
            _recoding = feature.HasUsableNames ? ToCodes(names, areSpelled) : ToNumbers(names);
        }

        return _recoding;
    }

    private static string Plural(ColumnType type) => type switch
    {
        ColumnType.Boolean => "Booleans",
        ColumnType.Date => "dates",
        ColumnType.Timestamp => "timestamps",
        ColumnType.Time => "times of day",
        _ => "numbers",
    };

    private Recoding ToCodes(string?[] names, bool areSpelled)
    {
        float? CodeOf(string value) =>
            areSpelled && IsSentinel(ValueText.Parse(value, ColumnType.Number)) ? float.NaN : Codes.Find(value);

        // Numbers that cannot be any category are likelier to be codes than to be all unseen.
        void Report(string value, long row)
        {
            if (areSpelled && Codes.Count > 0 && !Codes.AreAnyTyped)
            {
                throw Error(
                    $"It holds {value}, but the model's categories are text, such as '{feature.Names!.AsText()![0]}'. "
                    + "Give a table the categories themselves; only spans and arrays take codes.",
                    row);
            }

            unseen?.Report(value, row, name);
        }

        bool isWatched = unseen is not null || (areSpelled && !Codes.AreAnyTyped);
        return new Recoding(name, names, CodeOf, isWatched ? Report : null);
    }

    private Recoding ToNumbers(string?[] names)
    {
        if (feature.IsCategorical)
        {
            throw Error(feature.Names is CategoryNames.Unusable unusable
                ? $"Give category codes, not names: {unusable.Reason}."
                : "It holds category names, but the model knows only codes.");
        }

        float? NumberOf(string text) => ValueText.Parse(text, feature.Type) switch
        {
            null => text == "" ? float.NaN : null,
            double number => IsSentinel(number) ? float.NaN : (float)number,
        };

        string advice = feature.Unit is null ? "" : " As text, they must be in ISO 8601, such as 2024-01-31 13:05.";
        return new Recoding(name, names, NumberOf, (text, row) => throw Error(
            $"It holds the text '{text}', but the model takes it as {Plural(feature.Type)}.{advice}", row));
    }

    private Column InModelUnit(Column column, long firstRow)
    {
        switch (feature.Type, column.Kind)
        {
            case (ColumnType.Date, ColumnType.Timestamp):
                return column.Select(ValueText.DayOf);
            case (ColumnType.Timestamp, ColumnType.Date):
                return column.Select(days => days * ValueText.SecondsPerDay);
            case (ColumnType.Boolean, ColumnType.Number):
                Refuse(column, firstRow, value => value is not (0 or 1));
                return column;
            case (ColumnType.Inferred, _) or (ColumnType.Number, ColumnType.Number or ColumnType.Boolean):
                return column;
            case var (wanted, given) when wanted != given:
                Refuse(column, firstRow, _ => true);
                return column;
            default:
                return column;
        }
    }

    private Column WithoutSentinels(Column column) =>
        feature.MissingValues is [] || feature.MissingValues.All(sentinel => sentinel == missing)
            ? column
            : column.Select(value => IsSentinel(value) ? double.NaN : value);

    private bool IsSentinel(double? value) =>
        value is double number && ((float)number == missing || feature.MissingValues.Contains((float)number));

    /// <summary>Refuses the first wrong value. A column of only missing ones may be of any type.</summary>
    private void Refuse(Column column, long firstRow, Func<double, bool> isWrong)
    {
        for (int row = 0; row < column.Length; row++)
        {
            if (column[row] is var value && !double.IsNaN(value) && !IsSentinel(value) && isWrong(value))
            {
                throw Error(
                    $"It holds {Plural(column.Kind)}, such as {column.Spell(row)}, but the model was trained on "
                    + $"{Plural(feature.Type)}. Give it as training had it, or train again.",
                    firstRow + row);
            }
        }
    }

    private DataValidationException Error(string reason, long? row = null) => new(reason, row, name);
}
