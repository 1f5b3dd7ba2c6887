using System.Collections.Concurrent;
using System.Globalization;

namespace Kindling.Data.Inference;

/// <summary>
/// Reads a date, a time, or both, by the formats below. It first tries those that fitted the value before. A time with
/// no zone is in UTC, so no machine's zone matters.
/// </summary>
internal struct DateText(Notation notation)
{
    private const int MicrosecondDigits = 6;
    private const DateTimeStyles TimeStyles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces;

    // British English shortens September to four letters.
    private static readonly string[] MonthNames = ["MMM", "MMMM", "MMM't'"];

    // Nobody writes the month first with points. 1.2.10 and 01-02-03 are likelier to be a version and a code.
    private static readonly DateFormat[] Dates =
    [
        new("yyyy-M-d"), new("yyyy/M/d"), new("yyyy.M.d"), new("d.M.yyyy"),
        new("d/M/yyyy") { MonthFirst = "M/d/yyyy" },
        new("d-M-yyyy") { MonthFirst = "M-d-yyyy" },
        new("d/M/yy") { MonthFirst = "M/d/yy", YearFirst = "yy/M/dd" },
        new("dd.MM.yy") { YearFirst = "yy.MM.dd" },
        .. from month in MonthNames
           from mark in "- /."
           from format in (string[])["d_#_yyyy", "d_#_yy", "yyyy_#_d"]
           select new DateFormat(format.Replace('_', mark).Replace("#", month, StringComparison.Ordinal)),
        .. MonthNames.SelectMany(month => (DateFormat[])[new($"{month} d, yyyy"), new($"{month} d yyyy")]),
    ];

    private static readonly string[] Times =
    [
        .. from zone in (string[])["K", "zz", "'UTC'K", "'GMT'K"]
           from clock in (string[])["H:mm:ss.FFFFFF", "H:mm", "H:mm:ss,FFFFFF", "h:mm:ss.FFFFFF tt", "h:mm tt"]
           select clock + zone,
    ];

    private static readonly ConcurrentDictionary<int, DateTimeFormatInfo> Centuries = [];

    private int _date;
    private int _time;

    /// <summary>The last value's date, if it was written as 24/01/31, whose year may be first.</summary>
    public ShortDate? Short { get; private set; }

    /// <summary>Gives seconds since 1970, or since midnight for a time alone.</summary>
    public Shape? Parse(ReadOnlySpan<char> text, out double seconds)
    {
        (seconds, Short) = (0, null);
        int colon = text.IndexOf(':');
        int timeStart = colon < 0 ? text.Length : text[..colon].LastIndexOfAnyExceptInRange('0', '9') + 1;
        ReadOnlySpan<char> dateText = colon < 0 ? text : text[..timeStart].TrimEnd("Tt, ");
        (Shape Shape, DateOnly Day)? date =
            timeStart == 0 ? (Shape.Time, DateOnly.FromDateTime(DateTime.UnixEpoch)) : ParseDate(dateText);
        if (date is not var (shape, day) || (colon < 0 ? TimeSpan.Zero : ParseTime(text[timeStart..])) is not { } time)
        {
            return null;
        }

        seconds = (day.ToDateTime(TimeOnly.MinValue) - DateTime.UnixEpoch + time).Ticks
            / TimeSpan.TicksPerMicrosecond / 1e6;
        return text.IsEmpty ? null : shape;
    }

    /// <summary>A calendar that puts a year of two digits in the century up to a year.</summary>
    private static DateTimeFormatInfo CenturyUpTo(int lastYear) => Centuries.GetOrAdd(
        lastYear, year => new DateTimeFormatInfo { Calendar = new GregorianCalendar { TwoDigitYearMax = year } });

    /// <summary>Drops the digits below a microsecond, since a format can take only so many.</summary>
    private static ReadOnlySpan<char> ToMicroseconds(ReadOnlySpan<char> time)
    {
        int start = time.IndexOfAny('.', ',') + 1;
        int digits = time[start..].IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : time.Length - start;
        return digits > MicrosecondDigits
            ? string.Concat(time[..(start + MicrosecondDigits)], time[(start + digits)..])
            : time;
    }

    private (Shape, DateOnly)? ParseDate(ReadOnlySpan<char> text)
    {
        // Most text is no date, and need not be tried against every format.
        if (text.Length < "1/1/24".Length || text.Length > "September 30, 2024".Length
            || !char.IsAsciiDigit(text[^1]) || text.IndexOfAny("-/. ") == text.LastIndexOfAny("-/. "))
        {
            return null;
        }

        for (int tried = 0; tried < Dates.Length; tried++, _date = (_date + 1) % Dates.Length)
        {
            if (ParseDate(text, Dates[_date]) is { } date)
            {
                return date;
            }
        }

        return null;
    }

    private (Shape, DateOnly)? ParseDate(ReadOnlySpan<char> text, DateFormat format)
    {
        (DateOnly? usual, DateOnly? monthFirst) = (Read(text, format.Usual), Read(text, format.MonthFirst));
        if (format.YearFirst is not null && (usual ?? monthFirst) is { } yearLast)
        {
            Short = new ShortDate(yearLast.Year, Read(text, format.YearFirst)?.Year);
        }

        return (usual, monthFirst) switch
        {
            ({ } day, _) when format.MonthFirst is null || usual == monthFirst => (Shape.Date, day),
            ({ } byDay, { } byMonth) => (Shape.EitherDate, notation.DayFirst ? byDay : byMonth),
            ({ } byDay, null) => (Shape.DayFirstDate, byDay),
            (null, { } byMonth) => (Shape.MonthFirstDate, byMonth),
            _ => null,
        };
    }

    private readonly DateOnly? Read(ReadOnlySpan<char> text, string? format)
    {
        int? lastYear = (notation.Years ?? YearRange.Usual).EndOfCentury;
        if (format is null || (lastYear is null && !format.Contains("yyyy", StringComparison.Ordinal)))
        {
            return null;
        }

        DateTimeFormatInfo calendar = lastYear is int year ? CenturyUpTo(year) : DateTimeFormatInfo.InvariantInfo;
        return DateOnly.TryParseExact(text, format, calendar, DateTimeStyles.None, out DateOnly date) ? date : null;
    }

    /// <summary>The time since midnight in UTC.</summary>
    private TimeSpan? ParseTime(ReadOnlySpan<char> text)
    {
        text = ToMicroseconds(text);
        for (int tried = 0; tried < Times.Length; tried++, _time = (_time + 1) % Times.Length)
        {
            if (DateTimeOffset.TryParseExact(
                text, Times[_time], CultureInfo.InvariantCulture, TimeStyles, out DateTimeOffset time))
            {
                return time.TimeOfDay - time.Offset;
            }
        }

        return null;
    }

    /// <summary>A way to write a date, and the other orders in which the same text might be meant.</summary>
    private sealed record DateFormat(string Usual)
    {
        public string? MonthFirst { get; init; }

        public string? YearFirst { get; init; }
    }
}
