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
    private readonly (Shape Shape, double Value)[] _sentinels = plan.IsText || plan.DeclaredMissing is []
        ? []
        : Array.ConvertAll(plan.DeclaredMissing, word => (Cell.Parse(word, plan.Notation, out double value), value));

    private DateText _dates = new(plan.Notation);

    // A table may have 100,000 columns of plain numbers, which need neither.
    private Dictionary<Spelling, Meaning>? _seen;
    private byte[] _sought = [];

    public ColumnPlan Plan => plan;

    public ShapeCounts Counted { get; } = new();

    /// <summary>The categories of this piece. One may be listed for each way that it is spelled.</summary>
    public List<string> Names => field ??= [];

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
    public bool Count(Shape shape) => Counted.Add(shape, 1);

    public void Show(Shape shape, string text, long line) => Counted.Show(new(new(file, line), shape, text));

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

        if (IsoDate.Parse(bytes) is double seconds && !IsSentinel(Shape.Date, seconds))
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
            : buffer[..Encoding.UTF8.GetChars(bytes, buffer)].Trim();
        Shape shape = Classify(text, line, out double value);
        return Tally(shape, value, bytes, line);
    }

    private Shape Classify(ReadOnlySpan<char> text, long line, out double value)
    {
        Shape shape = Cell.Parse(text, _decimalComma, ref _dates, out value);
        if (IsDeclaredMissing(text) || IsSentinel(shape, value))
        {
            value = double.NaN;
            return Shape.Missing;
        }

        Counted.HasClock |= shape.IsDate() && text.Contains(':');
        if (shape.IsDate() && _dates.Short is { } date)
        {
            Counted.ShortDates = Counted.ShortDates.With(date);
            if (plan.Notation.Years is { } years && date.IsNearerWithYearFirst(years))
            {
                Counted.YearFirst ??= new(new(file, line), shape, text.ToString());
            }
        }

        if (shape == Shape.Word && Counted.Has(shape) && Counted.NeedsExample(shape, text))
        {
            Show(shape, text.ToString(), line);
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
        _sought = _sought.Length >= bytes.Length ? _sought : new byte[2 * bytes.Length];
        bytes.CopyTo(_sought);
        if (!(_seen ??= []).TryGetValue(new Spelling(_sought, bytes.Length), out Meaning? meaning))
        {
            meaning = Interpret(Cell.Decode(bytes), isString: false, line);
            _seen.Add(new Spelling(bytes.ToArray(), bytes.Length), meaning);
        }

        return meaning;
    }

    internal sealed record Meaning(string Text, Shape Shape, double Value);

    /// <summary>The first bytes of a buffer, as a key. .NET 8 cannot look up a span.</summary>
    private readonly record struct Spelling(byte[] Buffer, int Length)
    {
        private ReadOnlySpan<byte> Bytes => Buffer.AsSpan(0, Length);

        public bool Equals(Spelling other) => Bytes.SequenceEqual(other.Bytes);

        public override int GetHashCode()
        {
            HashCode hash = default;
            hash.AddBytes(Bytes);
            return hash.ToHashCode();
        }
    }
}
