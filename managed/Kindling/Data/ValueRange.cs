namespace Kindling;

/// <summary>The bounds of some values, and whether float32 rounds any of them.</summary>
internal readonly record struct ValueRange(double Low, double High, bool IsRounded)
{
    public static ValueRange Empty => new(double.PositiveInfinity, double.NegativeInfinity, false);

    public double Width => High - Low;

    public static ValueRange Union(ValueRange first, ValueRange second) =>
        new(Math.Min(first.Low, second.Low), Math.Max(first.High, second.High), first.IsRounded || second.IsRounded);

    /// <summary>The bounds that the values would have after <see cref="Float32.WithoutNoise"/>.</summary>
    public ValueRange WithoutNoise() =>
        this with { Low = Float32.WithoutNoise(Low), High = Float32.WithoutNoise(High) };

    public ValueRange With(double value) => Union(this, new(value, value, Float32.Rounds(value)));
}
