namespace Kindling.Cli.Output;

/// <summary>Scores and times as messages show them.</summary>
internal static class Wording
{
    public static string Score(double value) => $"{value:G6}";

    public static string Duration(TimeSpan time) => time.TotalSeconds switch
    {
        < 10 => $"{time.TotalSeconds:0.0} s",
        < 60 => $"{time.Seconds} s",
        < 3600 => $"{time.Minutes} min {time.Seconds} s",
        _ => $"{(long)time.TotalHours} h {time.Minutes} min",
    };
}
