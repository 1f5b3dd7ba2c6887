using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Kindling.Data.Sources;

namespace Kindling.Data.Csv;

/// <summary>
/// Walks the records of some text, skipping blank lines, and gives fields without quotes or padding. It removes
/// escapes in place.
/// </summary>
internal sealed class CsvRecords(byte[] buffer, int length, long firstLine, Dialect dialect)
{
    private (int Start, int Length)[] _fields = new (int, int)[64];
    private int _position;
    private long _nextLine = firstLine;

    /// <summary>The line on which the current record starts.</summary>
    public long Line { get; private set; }

    /// <summary>Whether a blank line came just before the current record, or before the end.</summary>
    public bool FollowsBlankLine { get; private set; }

    public int FieldCount { get; private set; }

    /// <summary>Why the current record is malformed, and so the last, if it is.</summary>
    public string? Fault { get; private set; }

    public ReadOnlySpan<byte> this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => buffer.AsSpan(_fields[index].Start, _fields[index].Length);
    }

    public bool MoveNext()
    {
        FollowsBlankLine = false;
        while (_position < length && Fault is null)
        {
            int start = _position;
            Line = _nextLine;
            ReadRecord();
            if (FieldCount != 1 || !this[0].IsEmpty || buffer.AsSpan(start.._position).Contains(Dialect.Quote))
            {
                return true;
            }

            FollowsBlankLine = true;
        }

        return false;
    }

    /// <summary>Whether the current record has no value from the given field on.</summary>
    public bool IsEmptyFrom(int first)
    {
        while (first < FieldCount && this[first].IsEmpty)
        {
            first++;
        }

        return first >= FieldCount;
    }

    /// <summary>The next separator or line end, or the end of the text.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FindEnd(ReadOnlySpan<byte> text, int index, byte separator)
    {
        // Most fields fit one vector, and are shorter than the preamble of IndexOfAny.
        text = text[index..];
        if (Vector256.IsHardwareAccelerated && text.Length >= Vector256<byte>.Count)
        {
            Vector256<byte> bytes = Vector256.Create(text);
            uint ends = (Vector256.Equals(bytes, Vector256.Create(separator))
                | Vector256.Equals(bytes, Vector256.Create((byte)'\n'))
                | Vector256.Equals(bytes, Vector256.Create((byte)'\r'))).ExtractMostSignificantBits();
            if (ends != 0)
            {
                return index + BitOperations.TrailingZeroCount(ends);
            }
        }

        return index + (text.IndexOfAny(separator, (byte)'\n', (byte)'\r') is >= 0 and int end ? end : text.Length);
    }

    // Optimised at once: the tool has read a hundred megabytes before the runtime would get to it.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ReadRecord()
    {
        ReadOnlySpan<byte> text = buffer.AsSpan(0, length);
        byte separator = dialect.Separator;
        int index = dialect.IsAligned ? SkipSpaces(text, _position) : _position;
        FieldCount = 0;
        do
        {
            if (index < text.Length && text[index] <= Dialect.Quote)
            {
                index = SkipPadding(index);
                if (index < text.Length && text[index] == Dialect.Quote && ReadQuoted(index) is int after)
                {
                    index = after;
                    continue;
                }
            }

            int start = index;
            index = FindEnd(text, start, separator);
            Add(text, start, index);
        }
        while (Fault is null && SkipSeparator(text, separator, ref index));

        _position = index + TextChunk.LineEndLength(text[index..]);
        _nextLine++;
    }

    /// <summary>Whether another field follows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool SkipSeparator(ReadOnlySpan<byte> text, byte separator, ref int index)
    {
        if (index >= text.Length || text[index] != separator)
        {
            return false;
        }

        if (dialect.IsAligned)
        {
            index = SkipSpaces(text, index);
            return index < text.Length && !dialect.EndsField(text[index]);
        }

        index++;
        return true;
    }

    private static int SkipSpaces(ReadOnlySpan<byte> text, int index) =>
        text.Length - text[index..].TrimStart((byte)' ').Length;

    private int SkipPadding(int index)
    {
        while (index < length && dialect.IsPadding(buffer[index]))
        {
            index++;
        }

        return index;
    }

    /// <summary>
    /// Gives the field's end, or null for one such as <c>"Weird" Al</c>, whose quotes are part of its text.
    /// </summary>
    private int? ReadQuoted(int index)
    {
        Span<byte> text = buffer.AsSpan(0, length);
        int close = dialect.FindClose(text, index);
        int after = SkipPadding(close + 1);
        Span<byte> inside = text[(index + 1)..(close < 0 ? length : close)];
        if (close < 0 || (after < text.Length && !dialect.EndsField(text[after])))
        {
            if (close < 0 || inside.IndexOfAny(dialect.Separator, (byte)'\n', (byte)'\r') >= 0)
            {
                Fault = $"field {FieldCount + 1} has an unmatched quote; "
                    + "put the whole field in quotes and double each quote inside it.";
            }

            return null;
        }

        Add(text, index + 1, index + 1 + (inside.IndexOfAny("\"\\\n\r"u8) < 0 ? inside.Length : Unescape(inside)));
        return after;
    }

    /// <summary>Also counts the line ends in a quoted field, and makes each a line feed.</summary>
    private int Unescape(Span<byte> inside)
    {
        _nextLine += TextChunk.CountLineEnds(inside);
        int written = 0;
        for (int read = 0; read < inside.Length; read++)
        {
            read += dialect.IsEscape(inside, read) || inside[read..].StartsWith("\r\n"u8) ? 1 : 0;
            inside[written++] = inside[read] == '\r' ? (byte)'\n' : inside[read];
        }

        return written;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(ReadOnlySpan<byte> text, int start, int end)
    {
        while (end > start && text[end - 1] <= ' ')
        {
            end--;
        }

        if (FieldCount == _fields.Length)
        {
            Array.Resize(ref _fields, Math.Min(2 * FieldCount, Limits.Columns + 1));
        }

        _fields[FieldCount++] = (start, end - start);
        if (FieldCount > Limits.Columns)
        {
            Fault = Limits.TooManyColumns;
        }
    }
}
