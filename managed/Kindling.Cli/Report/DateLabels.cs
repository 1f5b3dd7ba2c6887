using System.Globalization;
using Kindling.Data;

namespace Kindling.Cli.Reports;

/// <summary>Shows dates and times, which a model holds as days or seconds, as they are written.</summary>
internal static class DateLabels
{
    /// <summary>How to write a feature's values, or null if they are plain numbers.</summary>
    public static Func<double, string>? NotationOf(this Booster model, int feature) =>
        model.Schema.FeatureSet.TypeOf(feature) switch
        {
            // A day is below a threshold just when it is below its ceiling.
            ColumnType.Date => days => Spell(Math.Ceiling(days) * ValueText.SecondsPerDay, "yyyy-MM-dd"),
            ColumnType.Timestamp => seconds => Spell(seconds, "yyyy-MM-dd HH:mm"),
            ColumnType.Time => seconds => Spell(seconds, "HH:mm:ss"),
            _ => null,
        };

    private static string Spell(double seconds, string format)
    {
        double ticks = DateTime.UnixEpoch.Ticks + (seconds * TimeSpan.TicksPerSecond);
        return ticks >= 0 && ticks < DateTime.MaxValue.Ticks
            ? DateTime.UnixEpoch.AddSeconds(seconds).ToString(format, CultureInfo.InvariantCulture)
            : $"{seconds}";
    }
}
