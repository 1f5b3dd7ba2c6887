using System.Globalization;

namespace Kindling.Data.Inference;

/// <summary>Reads a date, a time, or both. A time with no zone is in UTC, so no machine's zone matters.</summary>
internal ref struct DateText(ReadOnlySpan<char> text, YearRange? years = null)
{
    private const int SecondsPerDay = ValueText.SecondsPerDay;
    private const int MicrosecondDigits = 6;
    private const long Microseconds = 1_000_000;

    private static readonly int Epoch = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;
    private static readonly string[] Months = CultureInfo.InvariantCulture.DateTimeFormat.MonthNames[..12];

    private ReadOnlySpan<char> _rest = text;

    /// <summary>Gives seconds since 1970, or since midnight for a time alone.</summary>
    public static Shape? Parse(ReadOnlySpan<char> text, Notation notation, out double seconds)
    {
        var reader = new DateText(text, notation.Years);
        (Shape? shape, int days) =
            text is [_, ':', ..] or [_, _, ':', ..] ? (Shape.Time, 0) : reader.ReadDate(notation.DayFirst);
        long? time = shape == Shape.Time ? reader.ReadTime()
            : reader._rest.IsEmpty ? 0
            : reader.Skip("T") || reader.Skip(" ") || reader.Skip(", ") ? reader.ReadTime()
            : null;
        seconds = (((long)days * SecondsPerDay * Microseconds) + (time ?? 0)) / (double)Microseconds;
        return time is not null && reader._rest.IsEmpty ? shape : null;
    }

    /// <summary>
    /// The quick way for <c>2024-01-31</c> and <c>2024-01-31 13:05:09</c>. Gives null for any other form.
    /// </summary>
    public static double? ParseIso(ReadOnlySpan<byte> text)
    {
        const byte Dash = (byte)'-', Colon = (byte)':';
        if (text is not [_, _, _, _, Dash, _, _, Dash, _, _, .. var time]
            || Days((Pair(text, 0) * 100) + Pair(text, 2), Pair(text, 5), Pair(text, 8)) is not int days)
        {
            return null;
        }

        double midnight = (double)days * SecondsPerDay;
        if (time is not [(byte)' ' or (byte)'T', _, _, Colon, _, _, Colon, _, _, .. [] or [(byte)'Z']])
        {
            return time.IsEmpty ? midnight : null;
        }

        (int hour, int minute, int second) = (Pair(time, 1), Pair(time, 4), Pair(time, 7));
        return hour < 24 && minute < 60 && second < 60 ? midnight + (((hour * 60) + minute) * 60) + second : null;
    }

    /// <summary>
    /// The outer numbers of a date such as <c>24/01/31</c>, and whether it would be a date with the year first too.
    /// Gives null for any other form.
    /// </summary>
    public static (int First, int Last, bool FitsYearFirst)? SplitShort(ReadOnlySpan<char> date)
    {
        var reader = new DateText(date);
        int first = reader.ReadNumber(1, 2);
        int month = reader.Skip("/") || reader.Skip(".") ? reader.ReadNumber(1, 2) : -1;
        int last = reader.Skip("/") || reader.Skip(".") ? reader.ReadNumber(2, 2) : -1;
        return month < 0 || last < 0 || reader._rest is [>= '0' and <= '9', ..]
            ? null
            : (first, last, char.IsAsciiDigit(date[1]) && Days(2000 + first, month, last) is not null);
    }

    /// <summary>The number of two digits, or else one that is too large for any part of a date.</summary>
    private static int Pair(ReadOnlySpan<byte> text, int index) =>
        char.IsAsciiDigit((char)text[index]) && char.IsAsciiDigit((char)text[index + 1])
            ? ((text[index] - '0') * 10) + text[index + 1] - '0'
            : 10_000;

    private static int? Days(int year, int month, int day) =>
        year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateOnly(year, month, day).DayNumber - Epoch
            : null;

    private static (Shape?, int) Plain(int? days) => (days is null ? null : Shape.Date, days ?? 0);

    private (Shape? Shape, int Days) ReadDate(bool dayFirst)
    {
        if (ReadMonthName() is > 0 and int named)
        {
            int day = Skip(" ") ? ReadNumber(1, 2) : -1;
            return Plain(Skip(", ") || Skip(" ") ? Days(ReadYear(allowShort: false), named, day) : null);
        }

        bool isPadded = _rest is [_, _, '.', _, _, '.', ..];
        bool yearFirst = _rest.IndexOfAnyExceptInRange('0', '9') == 4;
        int first = ReadNumber(1, yearFirst ? 4 : 2);
        if (_rest is not ['-' or '/' or '.' or ' ', ..])
        {
            return (null, 0);
        }

        ReadOnlySpan<char> separator = _rest[..1];
        _rest = _rest[1..];
        named = ReadMonthName();
        int second = named > 0 ? named : ReadNumber(1, 2);
        if (!Skip(separator) || (named == 0 && separator is " "))
        {
            return (null, 0);
        }

        if (yearFirst || named > 0)
        {
            return Plain(yearFirst ? Days(first, second, ReadNumber(1, 2)) : Days(ReadYear(true), second, first));
        }

        // 1.2.10 and 01-02-03 are likelier to be a version and a code. Nobody writes the month first with points.
        int year = ReadYear(allowShort: separator is "/" || isPadded);
        return (Days(year, second, first), Days(year, first, second)) switch
        {
            (var days, _) when separator is "." || first == second => Plain(days),
            (int byDay, int byMonth) => (Shape.EitherDate, dayFirst ? byDay : byMonth),
            (int byDay, null) => (Shape.DayFirstDate, byDay),
            (null, int byMonth) => (Shape.MonthFirstDate, byMonth),
            _ => (null, 0),
        };
    }

    /// <summary>Microseconds since midnight in UTC.</summary>
    private long? ReadTime()
    {
        int hour = ReadNumber(1, 2);
        int minute = Skip(":") ? ReadNumber(2, 2) : -1;
        int second = Skip(":") ? ReadNumber(2, 2) : 0;
        long fraction = Skip(".") || Skip(",") ? ReadFraction() : 0;
        _rest = _rest.TrimStart();
        bool afternoon = Skip("PM");
        if (afternoon || Skip("AM"))
        {
            hour = hour is >= 1 and <= 12 ? (hour % 12) + (afternoon ? 12 : 0) : -1;
        }

        return hour is >= 0 and < 24 && minute is >= 0 and < 60 && second is >= 0 and <= 60 && ReadZone() is int zone
            ? (((((hour * 60) + minute - zone) * 60) + second) * Microseconds) + fraction
            : null;
    }

    private long ReadFraction()
    {
        int length = _rest.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : _rest.Length;
        long fraction = 0;
        for (int place = 0; place < MicrosecondDigits; place++)
        {
            fraction = (fraction * 10) + (place < length ? _rest[place] - '0' : 0);
        }

        _rest = _rest[length..];
        return fraction;
    }

    /// <summary>Minutes ahead of UTC.</summary>
    private int? ReadZone()
    {
        _rest = _rest.TrimStart();
        _ = Skip("Z") || Skip("UTC") || Skip("GMT");
        int sign = Skip("+") ? 1 : Skip("-") ? -1 : 0;
        int hours = sign == 0 ? 0 : ReadNumber(2, 2);
        int minutes = sign != 0 && (Skip(":") || !_rest.IsEmpty) ? ReadNumber(2, 2) : 0;
        return hours is >= 0 and <= 14 && minutes is >= 0 and < 60 ? sign * ((hours * 60) + minutes) : null;
    }

    private int ReadYear(bool allowShort) => ReadNumber(4, 4) is >= 0 and int year ? year
        : allowShort && ReadNumber(2, 2) is >= 0 and int last ? (years ?? YearRange.Usual).Complete(last) ?? -1
        : -1;

    /// <summary>The month from one, or zero.</summary>
    private int ReadMonthName()
    {
        for (int month = 0; _rest is [> '9', ..] && month < Months.Length; month++)
        {
            // British English shortens September to four letters.
            string name = Months[month];
            if (Skip(name) || (name == "September" && Skip("Sept")) || Skip(name.AsSpan(0, 3)))
            {
                return month + 1;
            }
        }

        return 0;
    }

    /// <summary>Reads nothing and gives -1 if there are too few digits.</summary>
    private int ReadNumber(int fewestDigits, int mostDigits)
    {
        (int number, int length) = (0, 0);
        while (length < mostDigits && length < _rest.Length && char.IsAsciiDigit(_rest[length]))
        {
            number = (number * 10) + (_rest[length++] - '0');
        }

        _rest = length < fewestDigits ? _rest : _rest[length..];
        return length < fewestDigits ? -1 : number;
    }

    private bool Skip(scoped ReadOnlySpan<char> expected)
    {
        bool found = _rest.StartsWith(expected, StringComparison.OrdinalIgnoreCase);
        _rest = found ? _rest[expected.Length..] : _rest;
        return found;
    }
}
