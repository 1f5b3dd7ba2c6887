using System.Text;

namespace Kindling;

/// <summary>Forms under which two ways of writing one name are equal.</summary>
internal static class Spellings
{
    /// <summary>
    /// A name is the same if it is padded, its accents follow their letters, or its spaces do not break.
    /// </summary>
    public static string Tidy(string text)
    {
        text = text.Replace('\u00A0', ' ').Trim();

        // Normalize throws on a lone surrogate and on U+FFFE, which the replacement character then stands for.
        return Ascii.IsValid(text)
            ? text
            : Encoding.UTF8.GetString(Encoding.UTF8.GetBytes(text)).Replace('\uFFFE', '\uFFFD').Normalize();
    }

    public static string IgnoringCase(string text) => Tidy(text).ToUpperInvariant();
}
