using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Kindling.Data.Inference;

/// <summary>What the text of one value means.</summary>
internal static class Cell
{
    private const string Decorations = "%$\u20AC\u00A3\u00A5()";

    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    private static readonly SearchValues<char> NumberCharacters =
        SearchValues.Create("0123456789.,'\u2019 \u00A0\u202F" + Decorations);

    /// <summary>UTF-8, or Windows-1252 for bytes that are not.</summary>
    public static Encoding EncodingOf(ReadOnlySpan<byte> bytes) => Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252;

    public static string Decode(ReadOnlySpan<byte> bytes) => Spellings.Tidy(EncodingOf(bytes).GetString(bytes));

    /// <summary>The shape of trimmed text, and its value if it has one. Dates and times are in seconds.</summary>
    public static Shape Parse(ReadOnlySpan<char> text, Notation notation, out double value)
    {
        value = double.NaN;
        if (MissingShape(text) is { } missing)
        {
            return missing;
        }

        // Any other value holds a digit, but for infinity.
        Shape? shape = ParseBoolean(text, out value) ?? NumberText.Parse(text, notation.DecimalComma, out value);
        if (shape is null && text.ContainsAnyInRange('0', '9'))
        {
            shape = DateText.Parse(text, notation, out value) ?? NearlyNumber(text);
        }

        return shape ?? Shape.Word;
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

    private static Shape? NearlyNumber(ReadOnlySpan<char> text)
    {
        // Without a sign of money or the like, 10.0.0.1 is an address and 1.2.3 a version.
        bool isDecorated = text.ContainsAny(Decorations) || text is [.., '-'];

        // Accounts put the minus last, but so do grades.
        text = text.TrimStart("+-\u2212").TrimEnd('-');
        int unit = text.IndexOfAnyExcept(NumberCharacters);
        bool hasUnit = unit > 1 && char.IsWhiteSpace(text[unit - 1]) && !text[unit..].ContainsAny(NumberCharacters);
        return unit < 0 && isDecorated ? Shape.Decorated : hasUnit ? Shape.Measure : null;
    }
}

/// <summary>How a value that could be read in two ways is read.</summary>
/// <param name="DecimalComma">Whether 1,234 is a little over one.</param>
/// <param name="DayFirst">Whether 01/02/2024 is in February.</param>
/// <param name="Years">The years that training had, if a model knows them. A year of two digits is the nearest.</param>
internal readonly record struct Notation(bool DecimalComma, bool DayFirst, YearRange? Years = null);
