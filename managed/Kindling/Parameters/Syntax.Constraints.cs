using System.Text.RegularExpressions;
using Interactions = (
    System.Collections.Generic.IReadOnlyList<System.Collections.Generic.IReadOnlyList<int>> ByIndex,
    System.Collections.Generic.IReadOnlyList<System.Collections.Generic.IReadOnlyList<string>> ByName);
using Monotone = (
    System.Collections.Generic.IReadOnlyList<int> ByIndex,
    System.Collections.Generic.IReadOnlyDictionary<string, int> ByName);

namespace Kindling;

internal static partial class Syntax
{
    public static Syntax<Monotone> Monotone { get; } = new(
        "-1, 0 or 1 for each feature, as in (1, 0, -1) or {age: 1, price: -1}",
        TryParseMonotone,
        value => value.ByIndex.Concat(value.ByName.Values).All(direction => direction is >= -1 and <= 1),
        value => ShowList(
            [.. value.ByIndex.Select(Show), .. value.ByName.Select(pair => $"{pair.Key}: {Show(pair.Value)}")]));

    public static Syntax<Interactions> Interactions { get; } = new(
        "lists of features, as in [[0, 1], [2, 3]] or [[age, sex], [price]]",
        TryParseInteractions,
        value => value.ByIndex.All(group => group.All(feature => feature >= 0)),
        value => ShowList(
            [.. value.ByIndex.Select(group => ShowList([.. group.Select(Show)])), .. value.ByName.Select(ShowList)]));

    private static string ShowList(IReadOnlyList<string> items) =>
        items.Count == 0 ? "none" : $"[{string.Join(", ", items)}]";

    private static bool TryParseMonotone(string text, out Monotone value)
    {
        Dictionary<string, int> byName = [];
        value = ([], byName);
        bool TryAdd(string item) => item.LastIndexOf(':') is > 0 and int colon
            && TryParseNumber(item[(colon + 1)..], out int direction)
            && byName.TryAdd(Unquote(item[..colon]), direction);

        return text.Contains(':', StringComparison.Ordinal)
            ? Items(text).All(TryAdd)
            : TryParseAll(Items(text), out value.ByIndex);
    }

    // A bare number is a feature's index. Anything else, or anything in quotes, is a name.
    private static bool TryParseInteractions(string text, out Interactions value)
    {
        Match match = ListOfLists().Match(text);
        string[][] groups = [.. match.Groups["group"].Captures.Select(group => Items(group.Value))];
        List<IReadOnlyList<int>> byIndex = [];
        foreach (string[] group in text.AsSpan().ContainsAny('"', '\'') ? [] : groups)
        {
            if (TryParseAll(group, out IReadOnlyList<int> features))
            {
                byIndex.Add(features);
            }
        }

        value = byIndex.Count == groups.Length ? (byIndex, []) : ([], groups);
        return match.Success || text == "";
    }

    [GeneratedRegex(@"^[\[(]\s*(?>(?<group>\[[^\[\]]*\]|\([^()]*\))\s*,?\s*)*[\])]$")]
    private static partial Regex ListOfLists();
}
