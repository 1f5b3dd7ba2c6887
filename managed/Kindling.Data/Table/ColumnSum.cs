namespace Kindling.Data.Table;

/// <summary>A value of a column, beside the terms whose sum it may be.</summary>
internal readonly record struct ColumnSum(double Value, Terms Terms)
{
    // A spreadsheet adds the exact values, and writes rounded ones.
    private const double Rounding = 5e-3;
    private const double Exact = 1e-9;
    private const int ManyTerms = 10;

    public bool IsExtreme => Math.Abs(Value) > Terms.Largest;

    /// <summary>Whether it speaks for or against. A blank, a word and a zero among zeros do neither.</summary>
    public bool HasSay => double.IsFinite(Value) && (Value != 0 || Terms.Sum != 0);

    public bool HasManyTerms => Terms.Count >= ManyTerms;

    /// <summary>Whether it shows a row of totals, whatever stands beside it.</summary>
    public bool IsConclusive => IsFarAboveTerms && HasManyTerms && IsWithin(Exact, times: 1);

    private bool IsFarAboveTerms => Math.Abs(Value) > 2 * Terms.Largest;

    public bool AddsUp(int times) => IsWithin(Rounding, times);

    /// <summary>Whether it is far above every term, unlike the 3 of 1, 2, 3, or is exact over many.</summary>
    public bool IsNoCoincidence(int times) => IsFarAboveTerms || (IsExtreme && HasManyTerms && IsWithin(Exact, times));

    private bool IsWithin(double share, int times) =>
        Math.Abs((times * Value) - Terms.Sum) <= share * Math.Abs(Terms.Sum);
}

/// <summary>Some numbers, other than zero: their sum, their greatest magnitude, and how many they are.</summary>
internal readonly record struct Terms(double Sum, double Largest, long Count)
{
    public Terms With(double value) =>
        double.IsFinite(value) && value != 0 ? new(Sum + value, Math.Max(Largest, Math.Abs(value)), Count + 1) : this;
}

/// <summary>The values at the ends of a column, where totals stand, and the terms between them.</summary>
internal struct ColumnEnds
{
    private double? _first;
    private Terms _between;
    private double _lastButOne;
    private double _last;

    public readonly ColumnSum First => new(_first ?? 0, _between.With(_lastButOne).With(_last));

    public readonly ColumnSum LastButOne => new(_lastButOne, _between.With(_first ?? 0));

    public readonly ColumnSum Last => new(_last, _between.With(_first ?? 0).With(_lastButOne));

    public void Add(ReadOnlySpan<double> values)
    {
        if (_first is null && !values.IsEmpty)
        {
            _first = values[0];
            values = values[1..];
        }

        foreach (double value in values)
        {
            (_between, _lastButOne, _last) = (_between.With(_lastButOne), _last, value);
        }
    }
}
