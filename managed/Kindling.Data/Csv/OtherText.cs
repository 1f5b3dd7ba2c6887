using System.Text;
using System.Text.Json;

namespace Kindling.Data.Csv;

/// <summary>Tells the kinds of text that are often given in place of a table.</summary>
internal static class OtherText
{
    /// <summary>The name of the format that some text starts in, or null.</summary>
    public static string? FormatOf(ReadOnlySpan<byte> start)
    {
        start = start.TrimStart(" \t\r\n"u8);
        return IsJson(start) ? "JSON"
            : StartsWith(start, "<?xml") || StartsWith(start, "<!doctype") || StartsWith(start, "<html")
                || StartsWith(start, "<table") ? "XML or HTML"
            : null;
    }

    private static bool StartsWith(ReadOnlySpan<byte> text, string prefix) =>
        text.Length >= prefix.Length && Ascii.EqualsIgnoreCase(text[..prefix.Length], prefix);

    private static bool IsBracketAlone(ReadOnlySpan<byte> text) => text is [_, (byte)'\n' or (byte)'\r', ..];

    // A header may start with a bracket too, as [kg] or [1] does, so it takes a name, a second level or a line end.
    private static bool IsJson(ReadOnlySpan<byte> text)
    {
        var json = new Utf8JsonReader(text, isFinalBlock: false, default);
        try
        {
            return text is [(byte)'[' or (byte)'{', ..] && json.Read() && json.Read()
                && (json.TokenType is JsonTokenType.PropertyName or JsonTokenType.StartObject
                    or JsonTokenType.StartArray || IsBracketAlone(text));
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
