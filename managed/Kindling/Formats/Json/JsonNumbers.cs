using System.Buffers.Text;
using System.Text;

namespace Kindling.Formats;

/// <summary>Numbers between commas, whose syntax the parser has checked.</summary>
internal sealed class JsonNumbers(ReadOnlyMemory<byte> text, int count) : NumberList(count)
{
    /// <summary>What stands for NaN: a string of one byte that UTF-8 never uses, so it is never a name.</summary>
    public static ReadOnlySpan<byte> NotANumber => [(byte)'"', 0xFF, (byte)'"'];

    /// <summary>Parsed JSON as text, with NaN back in its place. Its stand-in decodes to U+FFFD.</summary>
    public static string Spell(ReadOnlySpan<byte> json) => json.IndexOf(NotANumber) < 0
        ? Encoding.UTF8.GetString(json)
        : Encoding.UTF8.GetString(json).Replace("\"\uFFFD\"", "NaN", StringComparison.Ordinal);

    public override bool TryRead(Span<float> values)
    {
        ReadOnlySpan<byte> rest = text.Span;
        foreach (ref float value in values)
        {
            rest = SkipSeparators(rest);
            if (!Utf8Parser.TryParse(rest, out value, out int length))
            {
                if (!rest.StartsWith(NotANumber))
                {
                    return false;
                }

                (value, length) = (float.NaN, NotANumber.Length);
            }

            rest = rest[length..];
        }

        return true;
    }

    public override bool TryReadIntegers<T>(Span<T> values)
    {
        ReadOnlySpan<byte> rest = text.Span;
        foreach (ref T value in values)
        {
            rest = SkipSeparators(rest);
            if (!Utf8Parser.TryParse(rest, out long wide, out int length))
            {
                if (!Utf8Parser.TryParse(rest, out bool flag, out length))
                {
                    return false;
                }

                wide = flag ? 1 : 0;
            }

            rest = rest[length..];
            if (!TryNarrow(wide, out value) || !(rest.IsEmpty || IsSeparator(rest[0])))
            {
                return false;
            }
        }

        return true;
    }

    private static bool IsSeparator(byte letter) => letter is (byte)',' or <= (byte)' ';

    private static ReadOnlySpan<byte> SkipSeparators(ReadOnlySpan<byte> rest)
    {
        int start = 0;
        while (IsSeparator(rest[start]))
        {
            start++;
        }

        return rest[start..];
    }
}
