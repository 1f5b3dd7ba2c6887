using System.Globalization;

namespace Kindling.Data.Inference;

/// <summary>Numbers with either decimal mark, and with any separator of thousands.</summary>
internal static class NumberText
{
    private const int LongestOnStack = 256;

    public static Shape? Parse(ReadOnlySpan<char> text, bool decimalComma, out double value)
    {
        double sign = text is ['-' or '\u2212', ..] ? -1 : 1;
        text = text is ['-' or '+' or '\u2212', .. var unsigned] ? unsigned : text;
        if (text is not [(>= '0' and <= '9') or '.' or ',', ..])
        {
            value = sign * double.PositiveInfinity;
            return text is "inf" or "Inf" or "INF" or "infinity" or "Infinity" or "\u221E" ? Shape.Number : null;
        }

        (double? point, double? comma) = (Read(text, '.', ','), Read(text, ',', '.'));
        value = sign * ((decimalComma ? comma ?? point : point ?? comma) ?? 0);
        return (point, comma) switch
        {
            (null, null) => null,
            (_, null) => Shape.PointNumber,
            (null, _) => Shape.CommaNumber,
            _ when text.Contains('.') => Shape.PointOrThousands,
            _ when text.Contains(',') => Shape.CommaOrThousands,
            _ => Shape.Number,
        };
    }

    private static double? Read(ReadOnlySpan<char> text, char mark, char thousands)
    {
        int end = text.IndexOfAny(mark, 'e', 'E') is >= 0 and int found ? found : text.Length;
        int first = text[..end].IndexOfAnyExceptInRange('0', '9');
        if (first >= 0 && (text.ContainsAny('e', 'E') || !IsGrouped(text[..end], first, thousands)))
        {
            return null;
        }

        Span<char> plain = text.Length <= LongestOnStack ? stackalloc char[LongestOnStack] : new char[text.Length];
        int length = 0;
        for (int index = 0; index < text.Length; index++)
        {
            if (index >= end && text[index] == thousands)
            {
                return null;
            }

            if (index >= end || char.IsAsciiDigit(text[index]))
            {
                plain[length++] = text[index] == mark ? '.' : text[index];
            }
        }

        const NumberStyles Styles = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(plain[..length], Styles, CultureInfo.InvariantCulture, out double value) ? value : null;
    }

    /// <summary>
    /// Groups of three after one separator. Between commas, as in India, all but the last may be two.
    /// </summary>
    private static bool IsGrouped(ReadOnlySpan<char> whole, int first, char thousands)
    {
        char separator = whole[first];
        if (first is 0 or > 3 || whole[0] == '0'
            || (separator != thousands && separator is not (' ' or '\u00A0' or '\u202F' or '\'' or '\u2019')))
        {
            return false;
        }

        for (whole = whole[(first + 1)..]; whole.IndexOfAnyExceptInRange('0', '9') is >= 0 and int next;)
        {
            if (whole[next] != separator || !(next == 3 || (next == 2 && separator == ',')))
            {
                return false;
            }

            whole = whole[(next + 1)..];
        }

        return whole.Length == 3;
    }
}
