using System.Buffers;
using System.Text;

namespace Kindling.Data.Inference;

/// <summary>What the text of one value means.</summary>
internal static class Cell
{
    /// <summary>The value of a word. It is not NaN, which is for a missing value.</summary>
    public const double NoNumber = double.PositiveInfinity;

    private const string Decorations = "%$\u20AC\u00A3\u00A5()";

    private static readonly SearchValues<char> NumberCharacters =
        SearchValues.Create("0123456789.,'\u2019 \u00A0\u202F" + Decorations);

    public static string Decode(ReadOnlySpan<byte> bytes) => Spellings.Tidy(Encoding.UTF8.GetString(bytes));

    /// <summary>The shape of trimmed text, and its value. Dates and times are in seconds.</summary>
    public static Shape Parse(ReadOnlySpan<char> text, Notation notation, out double value)
    {
        var dates = new DateText(notation);
        return Parse(text, notation.DecimalComma, ref dates, out value);
    }

    /// <summary>The same for a column's values, whose dates are likely to be written alike.</summary>
    public static Shape Parse(ReadOnlySpan<char> text, bool decimalComma, ref DateText dates, out double value)
    {
        value = double.NaN;
        Shape? shape = MissingShape(text) ?? ParseBoolean(text, out value)
            ?? NumberText.Parse(text, decimalComma, out value) ?? dates.Parse(text, out value);
        if (shape is null)
        {
            value = NoNumber;
        }

        return shape ?? (IsDecorated(text) ? Shape.Decorated : Shape.Word);
    }

    /// <summary>Whether text is a number, a date or a time.</summary>
    public static bool IsValue(string text) =>
        Parse(text, default, out _) is var shape && (shape.IsNumber() || shape.IsDate() || shape == Shape.Time);

    public static Shape? MissingShape(ReadOnlySpan<char> text) => text switch
    {
        "NA" => Shape.NotAvailable,
        "" or "N/A" or "n/a" or "#N/A" or "<NA>" or "NaN" or "nan" or "NAN" or "-nan" or "NaT" => Shape.Missing,
        "NULL" or "Null" or "null" or "?" or "\\N" => Shape.Missing,
        _ => null,
    };

    private static Shape? ParseBoolean(ReadOnlySpan<char> text, out double value)
    {
        bool? meaning = BooleanWords.Parse(text);
        value = Convert.ToDouble(meaning == true);
        bool isInitial = text.Length == 1;
        return meaning is null ? null
            : char.ToLowerInvariant(text[0]) is 't' or 'f' ? (isInitial ? Shape.LetterTOrF : Shape.TrueOrFalse)
            : isInitial ? Shape.LetterYOrN : Shape.YesOrNo;
    }

    // Without a sign of money or the like, 10.0.0.1 is an address and 1.2.3 a version. Accounts put the minus last.
    private static bool IsDecorated(ReadOnlySpan<char> text) =>
        (text.ContainsAny(Decorations) || text is [.., '-']) && text.ContainsAnyInRange('0', '9')
        && !text.TrimStart("+-\u2212").TrimEnd('-').ContainsAnyExcept(NumberCharacters);
}

/// <summary>How a value that could be read in two ways is read.</summary>
/// <param name="DecimalComma">Whether 1,234 is a little over one.</param>
/// <param name="DayFirst">Whether 01/02/2024 is in February.</param>
/// <param name="Years">The years that training had, if a model knows them. A year of two digits is the nearest.</param>
internal readonly record struct Notation(bool DecimalComma, bool DayFirst, YearRange? Years = null);
