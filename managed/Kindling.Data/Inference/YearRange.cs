namespace Kindling.Data.Inference;

/// <summary>The first and the last year of a column's dates in training.</summary>
internal readonly record struct YearRange(int First, int Last)
{
    private const int Century = 100;

    /// <summary>Where a year of two digits lies if nothing else is known, as in POSIX.</summary>
    public static YearRange Usual => new(1969, 2068);

    /// <summary>The last year of the century around the range, or null if the range is longer.</summary>
    public int? EndOfCentury => Century - (Last - First + 1) is >= 0 and int spare
        ? Math.Clamp(First - (spare / 2) + Century - 1, Century, DateOnly.MaxValue.Year)
        : null;

    public static YearRange? Of(ColumnSchema? column)
    {
        double unitsPerDay = column?.Type == ColumnType.Timestamp ? ValueText.SecondsPerDay : 1;
        bool holdsDates = column?.Type is ColumnType.Date or ColumnType.Timestamp;
        return holdsDates && column!.Profile is { Minimum: float first, Maximum: float last }
            ? new YearRange(YearOf(first / unitsPerDay), YearOf(last / unitsPerDay))
            : null;
    }

    /// <summary>The years from the range to a year outside it.</summary>
    public int DistanceTo(int year) => Math.Max(0, Math.Max(First - year, year - Last));

    private static int YearOf(double days)
    {
        int epoch = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;
        return DateOnly.FromDayNumber((int)Math.Clamp(epoch + Math.Floor(days), 0, DateOnly.MaxValue.DayNumber)).Year;
    }
}
