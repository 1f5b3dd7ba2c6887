using System.Text.RegularExpressions;

namespace Kindling;

/// <summary>Lists as Python and JSON write them. An item in quotes may hold commas and brackets.</summary>
internal static partial class ListText
{
    // A quote opens only at the start of an item, so that a bare name may have an apostrophe.
    private const string Quoted = """(?<=(?:^|[\[(,])\s*)(?:"(?:[^"\\]|\\.)*"|'[^']*')""";
    private const string InnerList = $@"\[(?>{Quoted}|[^\[\]])*\]|\((?>{Quoted}|[^()])*\)";

    /// <summary>The items, still in their quotes. The brackets may be left out, and a last comma is allowed.</summary>
    public static string[] RawItems(string text)
    {
        string inner = text is ['[', .., ']'] or ['(', .., ')'] or ['{', .., '}'] ? text[1..^1].Trim() : text;
        string terminated = inner == "" || inner.EndsWith(',') ? inner : inner + ",";
        return [.. ItemAndComma().Matches(terminated).Select(item => item.Value[..^1])];
    }

    public static string[] Items(string text) => Array.ConvertAll(RawItems(text), Unquote);

    /// <summary>The text of each list within a list, or null if it is not a list of lists.</summary>
    public static string[]? InnerLists(string text) => ListOfLists().Match(text) is { Success: true } match
        ? [.. match.Groups["list"].Captures.Select(list => list.Value)]
        : null;

    /// <summary>The items between a pair of brackets, or nothing if there are none.</summary>
    public static string Join(IEnumerable<string> items, string brackets = "[]") =>
        string.Join(", ", items) is { Length: > 0 } inner ? $"{brackets[0]}{inner}{brackets[1]}" : "";

    public static string Quote(string name) => $"\"{NeedsEscape().Replace(name, @"\$0")}\"";

    /// <summary>Within double quotes, JSON's escapes apply.</summary>
    public static string Unquote(string item) => item.Trim() switch
    {
        ['"', .. string inner, '"'] => JsonEscape().Replace(inner, escape => Regex.Unescape(escape.Value)),
        ['\'', .. string inner, '\''] => inner,
        string bare => bare,
    };

    [GeneratedRegex($@"\G\s*(?:{Quoted})?[^,]*,")]
    private static partial Regex ItemAndComma();

    [GeneratedRegex($@"^[\[(]\s*(?>(?<list>{InnerList})\s*,?\s*)*[\])]$")]
    private static partial Regex ListOfLists();

    [GeneratedRegex("""["\\]""")]
    private static partial Regex NeedsEscape();

    [GeneratedRegex("""\\(?:u[0-9a-fA-F]{4}|["\\/bfnrt])""")]
    private static partial Regex JsonEscape();
}
