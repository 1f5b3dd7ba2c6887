using System.Globalization;
using System.Text;

namespace Kindling.Formats;

/// <summary>Numbers and strings in forms that both XGBoost and a standard JSON reader take.</summary>
internal static class JsonText
{
    /// <summary>The fewest digits that give the same float. An infinity is a number too large for a float.</summary>
    public static string Number(float value) =>
        float.IsInfinity(value) ? (value > 0 ? "1E39" : "-1E39") : value.ToString(CultureInfo.InvariantCulture);

    /// <summary>Escapes only what JSON demands, because XGBoost refuses \b and \f and does not decode \u.</summary>
    public static string Escape(string text)
    {
        if (!text.AsSpan().ContainsAny('"', '\\') && !text.AsSpan().ContainsAnyInRange('\0', '\x1f'))
        {
            return text;
        }

        var escaped = new StringBuilder(text.Length);
        foreach (char letter in text)
        {
            _ = letter switch
            {
                '"' or '\\' => escaped.Append('\\').Append(letter),
                '\n' => escaped.Append(@"\n"),
                '\r' => escaped.Append(@"\r"),
                '\t' => escaped.Append(@"\t"),
                < ' ' => escaped.Append(CultureInfo.InvariantCulture, $@"\u{(int)letter:x4}"),
                _ => escaped.Append(letter),
            };
        }

        return escaped.ToString();
    }

    public static string Quote(string text) => $"\"{Escape(text)}\"";
}
