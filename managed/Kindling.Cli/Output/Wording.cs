namespace Kindling.Cli.Output;

/// <summary>Numbers and lists as messages show them.</summary>
internal static class Wording
{
    private const int LongestList = 10;

    public static string Count(long count, string noun, string? plural = null) =>
        $"{count:N0} {(count == 1 ? noun : plural ?? noun + "s")}";

    public static string Score(double value) => $"{value:G6}";

    public static string Duration(TimeSpan time) => time.TotalSeconds switch
    {
        < 10 => $"{time.TotalSeconds:0.0} s",
        < 60 => $"{time.Seconds} s",
        < 3600 => $"{time.Minutes} min {time.Seconds} s",
        _ => $"{(long)time.TotalHours} h {time.Minutes} min",
    };

    public static string List(IEnumerable<string> items)
    {
        string[] all = [.. items];
        string shown = string.Join(", ", all.Take(LongestList));
        return all.Length > LongestList ? $"{shown} and {all.Length - LongestList:N0} more" : shown;
    }
}
