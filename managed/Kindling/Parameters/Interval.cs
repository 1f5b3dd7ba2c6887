namespace Kindling;

/// <summary>The numbers that a parameter allows, judged as the float32 that training uses.</summary>
internal sealed record Interval(string Words, Func<float, bool> Test)
{
    public static Interval Finite { get; } = new("of any size", _ => true);

    public static Interval NotNegative { get; } = new("from 0", value => value >= 0);

    public static Interval Positive { get; } = new("above 0", value => value > 0);

    public static Interval Probability { get; } = new("from 0 to 1", value => value is >= 0 and <= 1);

    public static Interval Share { get; } = new("above 0, up to 1", value => value is > 0 and <= 1);

    public static Interval TweediePower { get; } = new("from 1, below 2", value => value is >= 1 and < 2);

    public bool Contains(double value) => float.IsFinite((float)value) && Test((float)value);
}
