namespace Kindling.Data.Inference;

/// <summary>
/// The spellings of a missing value that are values, and so can come in a span or a typed column too.
/// </summary>
internal static class Sentinels
{
    /// <summary>Those that a column of some type could hold, in its unit, ascending.</summary>
    public static float[] Of(IEnumerable<string> words, ColumnType type, Notation notation)
    {
        double? ValueOf(string word) => (type, Cell.Parse(word, notation, out double value)) switch
        {
            (ColumnType.Number, var shape) when shape.IsNumber() => value + 0.0,
            (ColumnType.Date, var shape) when shape.IsDate() => ValueText.DayOf(value),
            (ColumnType.Timestamp, var shape) when shape.IsDate() => value,
            _ => null,
        };

        return [.. words.Select(ValueOf).OfType<double>().Select(value => (float)value).Distinct().Order()];
    }
}
