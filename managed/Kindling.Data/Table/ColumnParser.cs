using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using Kindling.Data.Inference;

namespace Kindling.Data.Table;

/// <summary>
/// Turns one column of one piece into doubles: numbers, places in <see cref="Names"/>, and NaN where missing.
/// </summary>
internal sealed class ColumnParser(ColumnPlan plan, int file)
{
    private const int LongestValue = 512;

    private readonly bool _holdsPlainNumbers = plan is { IsText: false, Request.Type: not ColumnType.Boolean };
    private readonly bool _mayHoldCodes = plan.MayHoldCodes;
    private readonly bool _decimalComma = plan.Notation.DecimalComma;
    private readonly (Shape Shape, double Value)[] _sentinels = plan.IsText
        ? []
        : Array.ConvertAll(plan.DeclaredMissing, word => (Cell.Parse(word, plan.Notation, out double value), value));

    private readonly Dictionary<int, Seen> _seen = [];

    public ColumnPlan Plan => plan;

    public ShapeCounts Counted { get; } = new();

    /// <summary>The categories of this piece. One may be listed for each way that it is spelled.</summary>
    public List<string> Names { get; } = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Parse(ReadOnlySpan<byte> bytes, long line) =>
        _holdsPlainNumbers
        && PlainNumber.TryParse(bytes, _decimalComma, out double value, out Shape shape)
        && (_sentinels.Length == 0 || !IsSentinel(shape, value))
            ? Tally(shape, value, bytes, line)
            : ParseOther(bytes, line);

    /// <summary>Works out once what a text means, for any number of calls to <see cref="Add"/>.</summary>
    /// <param name="text">The value.</param>
    /// <param name="isString">Whether the file says that it is a string, so that it is neither a number nor NA.</param>
    /// <param name="line">Where it first occurs.</param>
    public Meaning Interpret(string text, bool isString, long line)
    {
        Shape shape = Classify(text.AsSpan().Trim(), line, out double value);
        if (shape == Shape.Number && _mayHoldCodes)
        {
            CodeSpellings.Count(text, Counted);
        }

        bool isLiteral = shape.IsMissing()
            ? plan.IsText && IsCategory(text, isString)
            : isString && plan.Request.Type == ColumnType.Inferred && (shape.IsNumber() || shape == Shape.Decorated);
        shape = isLiteral ? Shape.Word : shape;
        if (plan.IsText && !shape.IsMissing())
        {
            value = Names.Count;
            Names.Add(text);
        }

        return new Meaning(text, shape, value);
    }

    public double Add(Meaning meaning, long line)
    {
        if (Count(meaning.Shape))
        {
            Show(meaning.Shape, meaning.Text, line);
        }

        return meaning.Value;
    }

    /// <summary>
    /// Counts a value, and says whether it is the first of its shape, to be given to <see cref="Show"/>.
    /// </summary>
    public bool Count(Shape shape) => Counted.Counts[(int)shape]++ == 0;

    public void Show(Shape shape, string text, long line) => Counted.Examples[(int)shape] = new(new(file, line), text);

    private static int Hash(ReadOnlySpan<byte> bytes)
    {
        uint hash = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            hash = BitOperations.Crc32C(hash, BitConverter.ToUInt64(bytes));
        }

        foreach (byte value in bytes)
        {
            hash = BitOperations.Crc32C(hash, value);
        }

        return (int)hash;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Tally(Shape shape, double value, ReadOnlySpan<byte> bytes, long line)
    {
        if (Count(shape))
        {
            Show(shape, Cell.Decode(bytes), line);
        }

        if (shape == Shape.Number && _mayHoldCodes && CodeSpellings.MayBeOdd(bytes))
        {
            CodeSpellings.Count(Cell.Decode(bytes), Counted);
        }

        return value;
    }

    /// <summary>
    /// Whether a usual spelling of a missing value is a category here. An empty field of CSV never is.
    /// </summary>
    private bool IsCategory(string text, bool isString) => !plan.DeclaredMissing.Contains(text)
        && (text == "" ? isString && plan.Kept.Contains(text) : isString || plan.Kept.Contains(text));

    private double ParseOther(ReadOnlySpan<byte> bytes, long line)
    {
        // Booleans and the spellings of a missing value come again and again, as categories do.
        if (plan.IsText || bytes is [] or [> (byte)'9', ..])
        {
            return Add(Find(bytes, line), line);
        }

        if (DateText.ParseIso(bytes) is double seconds && !IsSentinel(Shape.Date, seconds))
        {
            Counted.HasClock |= bytes.Length > "2024-01-31".Length;
            return Tally(Shape.Date, seconds, bytes, line);
        }

        return ParseAny(bytes, line);
    }

    [SkipLocalsInit]
    private double ParseAny(ReadOnlySpan<byte> bytes, long line)
    {
        Span<char> buffer = stackalloc char[LongestValue];
        ReadOnlySpan<char> text = bytes.Length > LongestValue
            ? Cell.Decode(bytes)
            : buffer[..Cell.EncodingOf(bytes).GetChars(bytes, buffer)].Trim();
        Shape shape = Classify(text, line, out double value);
        return Tally(shape, value, bytes, line);
    }

    private Shape Classify(ReadOnlySpan<char> text, long line, out double value)
    {
        Shape shape = Cell.Parse(text, plan.Notation, out value);
        if (IsDeclaredMissing(text) || IsSentinel(shape, value))
        {
            value = double.NaN;
            return Shape.Missing;
        }

        if (shape.IsDate())
        {
            Counted.HasClock |= text.Contains(':');
            Counted.ShortYears = Counted.ShortYears.With(text);
            if (Counted.YearFirst is null && plan.Notation.Years is { } years
                && ShortYears.FitsBetterYearFirst(text, years))
            {
                Counted.YearFirst = new(new(file, line), text.ToString());
            }
        }

        Counted.HasThousandsCommas |= shape == Shape.PointNumber && text.Contains(',');
        bool isBit = plan.Request.Type == ColumnType.Boolean && shape.IsNumber() && value is 0 or 1;
        return isBit ? Shape.TrueOrFalse : shape;
    }

    // A number or a date goes by its value, since a column of floats spells -999 as -999.0.
    private bool IsSentinel(Shape shape, double value)
    {
        foreach ((Shape kind, double sentinel) in _sentinels)
        {
            if (value == sentinel && ((shape.IsNumber() && kind.IsNumber()) || (shape.IsDate() && kind.IsDate())))
            {
                return true;
            }
        }

        return false;
    }

    private bool IsDeclaredMissing(ReadOnlySpan<char> text)
    {
        foreach (string spelling in plan.DeclaredMissing)
        {
            if (text.SequenceEqual(spelling))
            {
                return true;
            }
        }

        return false;
    }

    // Looking up bytes spares making a string for every row.
    private Meaning Find(ReadOnlySpan<byte> bytes, long line)
    {
        int hash = Hash(bytes);
        _seen.TryGetValue(hash, out Seen? first);
        for (Seen? seen = first; seen is not null; seen = seen.Next)
        {
            if (bytes.SequenceEqual(seen.Bytes))
            {
                return seen.Meaning;
            }
        }

        Meaning meaning = Interpret(Cell.Decode(bytes), isString: false, line);
        _seen[hash] = new Seen(bytes.ToArray(), meaning, first);
        if (Cell.EncodingOf(bytes) != Encoding.UTF8)
        {
            Counted.Legacy ??= new(new(file, line), meaning.Text);
        }

        return meaning;
    }

    internal sealed record Meaning(string Text, Shape Shape, double Value);

    private sealed record Seen(byte[] Bytes, Meaning Meaning, Seen? Next);
}
