using Kindling.Data.Sources;

namespace Kindling.Data.Csv;

/// <summary>How fields are separated and quoted. A quote is special only where it starts a field.</summary>
/// <param name="Separator">The byte between fields.</param>
/// <param name="HasBackslashes">Whether a backslash in quotes escapes a quote or itself, as Spark writes them.</param>
internal readonly record struct Dialect(byte Separator, bool HasBackslashes)
{
    public const byte Quote = (byte)'"';

    private const byte Backslash = (byte)'\\';

    /// <summary>Whether a run of separators is one, and none starts or ends a line, as in aligned columns.</summary>
    public bool IsAligned { get; init; }

    public bool IsPadding(byte value) => value is (byte)' ' or (byte)'\t' && value != Separator;

    public bool EndsField(byte value) => value == Separator || value is (byte)'\n' or (byte)'\r';

    /// <summary>Whether the byte at an index, within quotes, stands with the next for the next alone.</summary>
    public bool IsEscape(ReadOnlySpan<byte> text, int index) => index + 1 < text.Length && (text[index] == Quote
        ? text[index + 1] == Quote
        : HasBackslashes && text[index] == Backslash && text[index + 1] is Quote or Backslash);

    /// <summary>The place of the quote that closes the one at <paramref name="open"/>, or -1.</summary>
    public int FindClose(ReadOnlySpan<byte> text, int open)
    {
        byte escaper = HasBackslashes ? Backslash : Quote;
        for (int index = open + 1; text[index..].IndexOfAny(Quote, escaper) is >= 0 and int next;)
        {
            index += next;
            bool escape = IsEscape(text, index);
            if (!escape && text[index] == Quote)
            {
                return index;
            }

            index += escape ? 2 : 1;
        }

        return -1;
    }

    /// <summary>
    /// The length of the whole records that text starts with: up to its last line end outside quotes.
    /// </summary>
    public int WholeRecords(ReadOnlySpan<byte> text)
    {
        int whole = 0;
        for (int start = 0; ;)
        {
            int quote = text[start..].IndexOf(Quote) is >= 0 and int found ? start + found : text.Length;
            whole = TextFile.WholeLines(text[start..quote]) is > 0 and int lines ? start + lines : whole;
            start = quote == text.Length ? 0 : 1 + (StartsField(text, quote) ? FindClose(text, quote) : quote);
            if (start == 0)
            {
                return whole;
            }
        }
    }

    private bool StartsField(ReadOnlySpan<byte> text, int index)
    {
        while (index > 0 && IsPadding(text[index - 1]))
        {
            index--;
        }

        return index == 0 || EndsField(text[index - 1]);
    }
}
