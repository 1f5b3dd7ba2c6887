using System.Collections.Immutable;

namespace Kindling;

/// <summary>The value of <c>monotone_constraints</c>. Where both give a feature's direction, its name wins.</summary>
internal sealed record MonotoneConstraints(IReadOnlyList<int> ByPosition, IReadOnlyDictionary<string, int> ByName)
{
    public static MonotoneConstraints None { get; } = new([], ImmutableDictionary<string, int>.Empty);

    public static Syntax<MonotoneConstraints> Form { get; } = new(
        "-1, 0 or 1 for each feature, as in (1, 0, -1) or {age: 1, price: -1}",
        TryParse,
        value => value.ByPosition.Concat(value.ByName.Values).All(direction => direction is >= -1 and <= 1),
        Format);

    private static string Format(MonotoneConstraints value)
    {
        IEnumerable<string> named = value.ByName.OrderBy(pair => pair.Key, StringComparer.Ordinal)
            .Select(pair => $"{ListText.Quote(pair.Key)}: {Syntax.Show(pair.Value)}");
        return ListText.Join(value.ByPosition.Select(Syntax.Show), "()") + ListText.Join(named, "{}");
    }

    private static bool TryParse(string text, out MonotoneConstraints value)
    {
        if (!text.Contains(':', StringComparison.Ordinal))
        {
            bool areNumbers = Syntax.TryParseAll(ListText.Items(text), out IReadOnlyList<int> directions);
            value = None with { ByPosition = directions };
            return areNumbers;
        }

        Dictionary<string, int> byName = [];
        value = None with { ByName = byName };
        return ListText.RawItems(text).All(item =>
        {
            int colon = item.LastIndexOf(':');
            return colon > 0
                && Syntax.TryParseNumber(item[(colon + 1)..], out int direction)
                && byName.TryAdd(ListText.Unquote(item[..colon]), direction);
        });
    }
}

/// <summary>The value of <c>interaction_constraints</c>: all the groups, of both kinds.</summary>
internal sealed record InteractionConstraints(
    IReadOnlyList<IReadOnlyList<int>> ByPosition, IReadOnlyList<IReadOnlyList<string>> ByName)
{
    public static InteractionConstraints None { get; } = new([], []);

    public static Syntax<InteractionConstraints> Form { get; } = new(
        "lists of features, as in [[0, 1], [2, 3]] or [[age, sex], [price]]",
        TryParse,
        value => value.ByPosition.All(group => group.All(feature => feature >= 0)),
        Format);

    private static string Format(InteractionConstraints value)
    {
        IEnumerable<IEnumerable<string>> groups = value.ByPosition.Select(group => group.Select(Syntax.Show))
            .Concat(value.ByName.Select(group => group.Select(ListText.Quote)));
        return ListText.Join(groups.Select(group => $"[{string.Join(", ", group)}]"));
    }

    // Bare numbers are positions. If any item is anything else, or is in quotes, all are names.
    private static bool TryParse(string text, out InteractionConstraints value)
    {
        value = None;
        if (ListText.InnerLists(text) is not { } lists)
        {
            return text == "";
        }

        List<IReadOnlyList<int>> byPosition = [];
        foreach (string list in lists)
        {
            if (!Syntax.TryParseAll(ListText.RawItems(list), out IReadOnlyList<int> features))
            {
                value = None with { ByName = Array.ConvertAll(lists, ListText.Items) };
                return true;
            }

            byPosition.Add(features);
        }

        value = None with { ByPosition = byPosition };
        return true;
    }
}
