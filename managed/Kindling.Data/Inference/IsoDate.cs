namespace Kindling.Data.Inference;

/// <summary>The quick way for <c>2024-01-31</c> and <c>2024-01-31 13:05:09</c>, as most files write dates.</summary>
internal static class IsoDate
{
    private const byte Dash = (byte)'-';
    private const byte Colon = (byte)':';

    private static readonly int Epoch = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

    /// <summary>Gives the seconds that <see cref="DateText"/> would, or null to leave the text to it.</summary>
    public static double? Parse(ReadOnlySpan<byte> text)
    {
        if (text is not [_, _, _, _, Dash, _, _, Dash, _, _, .. var time]
            || Days((Pair(text, 0) * 100) + Pair(text, 2), Pair(text, 5), Pair(text, 8)) is not int days)
        {
            return null;
        }

        double midnight = (double)days * ValueText.SecondsPerDay;
        if (time is not [(byte)' ' or (byte)'T', _, _, Colon, _, _, Colon, _, _, .. [] or [(byte)'Z']])
        {
            return time.IsEmpty ? midnight : null;
        }

        (int hour, int minute, int second) = (Pair(time, 1), Pair(time, 4), Pair(time, 7));
        return hour < 24 && minute < 60 && second < 60 ? midnight + (((hour * 60) + minute) * 60) + second : null;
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
}
