using System.Numerics;

namespace Kindling.Data.Inference;

/// <summary>What the dates of a column that are written as 24/01/31 say of where their year is.</summary>
/// <param name="Firsts">A bit for each number that such a date starts with.</param>
/// <param name="Lasts">A bit for each that one ends with.</param>
/// <param name="IsYearLast">Whether any of them would be no date with the year first.</param>
internal readonly record struct ShortYears(uint Firsts, uint Lasts, bool IsYearLast)
{
    private const int DaysInWeek = 7;
    private const int DaysInShortestMonth = 28;
    private const uint StartOrEndOfMonth = (1u << 1) | (1u << 31);

    /// <summary>These and one more date, which may be written in any way.</summary>
    public ShortYears With(ReadOnlySpan<char> date) => IsYearLast ? this : DateText.SplitShort(date) switch
    {
        null => this,
        (int first, int last, true) => new(Firsts | (1u << first), Lasts | (1u << last), false),
        _ => this with { IsYearLast = true },
    };

    public ShortYears With(ShortYears other) =>
        new(Firsts | other.Firsts, Lasts | other.Lasts, IsYearLast || other.IsYearLast);

    /// <summary>Whether a date is nearer to some years with its year first than with it last.</summary>
    public static bool FitsBetterYearFirst(ReadOnlySpan<char> date, YearRange years) =>
        DateText.SplitShort(date) is (int first, int last, true)
        && (years.Complete(first), years.Complete(last)) is (int yearFirst, int yearLast)
        && years.DistanceTo(yearFirst) < years.DistanceTo(yearLast);

    /// <summary>Whether the last numbers vary as days do, and the first as little as years.</summary>
    public bool SuggestYearFirst()
    {
        // Monthly figures keep to the first or the last day over many years.
        int fewest = (Firsts & StartOrEndOfMonth) == 0 ? DaysInWeek : DaysInShortestMonth;
        int span = BitOperations.Log2(Firsts) - BitOperations.TrailingZeroCount(Firsts) + 1;
        return !IsYearLast && BitOperations.PopCount(Lasts) >= Math.Max(fewest, span + 1);
    }
}
