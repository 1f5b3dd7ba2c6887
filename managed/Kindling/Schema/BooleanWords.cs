namespace Kindling;

/// <summary>The words for yes and no, in any letter case.</summary>
internal static class BooleanWords
{
    /// <summary>What true, yes, false, no or one of their initials means; null for any other text.</summary>
    public static bool? Parse(ReadOnlySpan<char> text)
    {
        Span<char> lower = stackalloc char["false".Length];
        int length = text.ToLowerInvariant(lower);
        return length < 0 ? null : lower[..length] switch
        {
            "true" or "yes" or "t" or "y" => true,
            "false" or "no" or "f" or "n" => false,
            _ => null,
        };
    }

    /// <summary>The same, with 1 and 0.</summary>
    public static bool? ParseWordOrBit(string text) =>
        ValueText.WholeNumber(text) is (0 or 1) and long bit ? bit == 1 : Parse(text.AsSpan().Trim());

    /// <summary>Whether some names are a yes and a no, in either order.</summary>
    public static bool AreOpposites(IReadOnlyList<string> names) =>
        names is [string first, string second] && (ParseWordOrBit(first) ^ ParseWordOrBit(second)) == true;

    /// <summary>Some distinct names, with one spelling for each of the words: in lower case, if any is.</summary>
    public static IEnumerable<string> WithoutTwins(string[] names)
    {
        // F, f and N may be letters, so an initial is a word only where the names are nothing but one pair's.
        string?[] initials = [.. names.Select(InitialOf).Distinct().Order(StringComparer.Ordinal)];
        bool areOnePair = initials is ["N", "Y"] or ["F", "T"];
        string MeaningOf(string name) =>
            InitialOf(name) is not { } initial ? name
            : areOnePair ? initial
            : name.Length > 1 ? name.ToUpperInvariant()
            : name;

        return names.GroupBy(MeaningOf, (_, twins) => twins.Max(StringComparer.Ordinal)!);
    }

    private static string? InitialOf(string name) => Parse(name) is null ? null : name[..1].ToUpperInvariant();
}
