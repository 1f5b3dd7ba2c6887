using ADRaffy.ENSNormalize;

namespace Kindling;

/// <summary>Forms under which two ways of writing one name are equal.</summary>
internal static class Spellings
{
    // Text below this is already composed, which spares loading Unicode's tables.
    private const char FirstAccent = '\u0300';

    /// <summary>
    /// A name is the same if it is padded, its accents follow their letters, or its spaces do not break.
    /// </summary>
    public static string Tidy(string text)
    {
        text = text.Replace('\u00A0', ' ').Trim();

        // string.Normalize needs the machine's ICU, and silently does nothing under invariant globalization.
        return text.AsSpan().ContainsAnyInRange(FirstAccent, char.MaxValue) ? ENSNormalize.NF.NFC(text) : text;
    }

    public static string IgnoringCase(string text) => Tidy(text).ToUpperInvariant();
}
