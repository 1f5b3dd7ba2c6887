using OxyPlot;

namespace Kindling.Cli.Reports.Drawing;

internal static class Colors
{
    public static OxyColor Blue { get; } = OxyColor.Parse("#2b6cb0");

    public static OxyColor Orange { get; } = OxyColor.Parse("#e07b1a");

    public static OxyColor Red { get; } = OxyColor.Parse("#e0314b");

    public static OxyColor Grey { get; } = OxyColor.Parse("#9aa5b1");

    public static OxyColor Grid { get; } = OxyColor.Parse("#e9ecf0");

    public static OxyColor Text { get; } = OxyColor.Parse("#3e4c59");

    /// <summary>One for each line of a plot, which has no more lines than these.</summary>
    public static IReadOnlyList<OxyColor> Series { get; } =
    [
        Blue,
        Orange,
        .. new[] { "#1a9872", "#c2478f", "#56b4e9", "#7a5bbf", "#c9b100", "#8c5a3c" }.Select(OxyColor.Parse),
    ];

    public static OxyColor Faint(this OxyColor color) => OxyColor.FromAColor(120, color);

    /// <summary>The colour mixed with white, as CSS. A strength of zero is white.</summary>
    public static string Tint(this OxyColor color, double strength)
    {
        OxyColor mixed = OxyColor.Interpolate(OxyColors.White, color, double.IsFinite(strength) ? strength : 0);
        return $"#{mixed.R:x2}{mixed.G:x2}{mixed.B:x2}";
    }
}
