using System.Xml.Linq;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Kindling.Cli.Reports.Drawing;

/// <summary>A plot in the report's style. Points that are not finite are not drawn.</summary>
internal sealed class Chart
{
    private const double HalfWidth = 520;
    private const double UsualHeight = 340;
    private const double DotRadius = 2;
    private const int LongestTitle = 44;

    private readonly List<XElement> _legend = [];
    private readonly PlotModel _plot = new()
    {
        // OxyPlot measures text at three quarters of its size, so this makes room for the style sheet's 12 pixels.
        DefaultFontSize = 16,
        DefaultFont = "Helvetica",
        TextColor = Colors.Text,
        PlotAreaBorderThickness = new OxyThickness(0),
        Padding = new OxyThickness(4, 8, 16, 6),
    };

    public Chart(string xTitle, string yTitle)
    {
        X = AddAxis(AxisPosition.Bottom, xTitle);
        Y = AddAxis(AxisPosition.Left, yTitle);
    }

    public LinearAxis X { get; }

    public LinearAxis Y { get; }

    public bool IsWide { get; init; }

    public double Height { get; init; } = UsualHeight;

    private int LongestName => IsWide ? LongestTitle : 28;

    /// <summary>A plot of one share against another.</summary>
    public static Chart OfShares(string xTitle, string yTitle)
    {
        var chart = new Chart(xTitle, yTitle);
        (chart.X.Minimum, chart.X.Maximum, chart.Y.Minimum, chart.Y.Maximum) = (-0.01, 1.01, -0.01, 1.01);
        return chart;
    }

    /// <summary>Puts names down the side in place of numbers. The first is at the top, where y is zero.</summary>
    public Chart WithRows(IReadOnlyList<string> names)
    {
        (Y.StartPosition, Y.EndPosition, Y.MajorGridlineStyle) = (1, 0, LineStyle.None);
        Name(Y, names);
        double margin = 12 + names.Max(name => Html.Shorten(name, LongestName).Sum(Width));
        _plot.PlotMargins = new OxyThickness(margin, double.NaN, double.NaN, double.NaN);
        return this;
    }

    /// <summary>Makes x a count, which has no ticks at fractions.</summary>
    public Chart WithWholeX()
    {
        X.MinimumMajorStep = 1;
        return this;
    }

    /// <summary>Writes x as dates or times, which need more room than numbers.</summary>
    public void SpellX(Func<double, string> notation) => (X.LabelFormatter, X.IntervalLength) = (notation, 130);

    public void Line(IEnumerable<DataPoint> points, OxyColor color, string? name = null, bool marked = false)
    {
        var line = new LineSeries
        {
            Color = color,
            MarkerFill = color,
            MarkerSize = 3,
            LineJoin = LineJoin.Round,
        };
        line.Points.AddRange(points.Where(IsFinite));
        line.MarkerType = marked || line.Points.Count == 1 ? MarkerType.Circle : MarkerType.None;
        _plot.Series.Add(line);
        Key(name, color);
    }

    public void Dots(IEnumerable<DataPoint> points, OxyColor color) => AddDots(points, color);

    /// <summary>Dots that have no x, in a strip of their own at the left.</summary>
    public void DotsAside(string name, IEnumerable<DataPoint> points, OxyColor color)
    {
        LinearAxis strip = AddAxis(AxisPosition.Bottom, "");
        (strip.Key, strip.EndPosition, X.StartPosition) = (name, 0.1, 0.15);
        Name(strip, [name]);
        AddDots(points, color).XAxisKey = name;
    }

    /// <summary>Rectangles, each between two opposite corners.</summary>
    public void Bars(IEnumerable<(DataPoint From, DataPoint To)> bars, OxyColor color, string? name = null)
    {
        var series = new RectangleBarSeries
        {
            FillColor = color,
            StrokeThickness = 0,
            LabelFormatString = null,
        };
        foreach ((DataPoint from, DataPoint to) in bars.Where(bar => IsFinite(bar.From) && IsFinite(bar.To)))
        {
            series.Items.Add(new RectangleBarItem(from.X, from.Y, to.X, to.Y));
        }

        _plot.Series.Add(series);
        Key(name, color);
    }

    /// <summary>Text to the right of a point.</summary>
    public void Note(DataPoint point, string text) => _plot.Annotations.Add(new TextAnnotation
    {
        Text = text,
        TextPosition = point,
        TextHorizontalAlignment = HorizontalAlignment.Left,
        TextVerticalAlignment = VerticalAlignment.Middle,
        StrokeThickness = 0,
        Offset = new ScreenVector(5, 0),
    });

    /// <summary>A dashed line through the origin.</summary>
    public void Guide(double slope) =>
        AddGuide(new LineAnnotation { Type = LineAnnotationType.LinearEquation, Slope = slope });

    public void GuideAt(double x) => AddGuide(new LineAnnotation { Type = LineAnnotationType.Vertical, X = x });

    /// <summary>Adds a colour to the legend, unless it has no name.</summary>
    public void Key(string? name, OxyColor color)
    {
        if (name is not null)
        {
            _legend.Add(Html.Tag("span", Html.Set("style", $"border-color:{color.Tint(1)}"), name));
        }
    }

    public XElement Figure(string title, string caption)
    {
        XElement plot = Svg.Render(_plot, IsWide ? 2 * HalfWidth : HalfWidth, Height);
        plot.Add(Html.Set("aria-label", title));
        XElement figure = Html.Figure(title, plot, caption);
        plot.AddBeforeSelf(_legend is [] ? null : Html.Tag("div", Html.Set("class", "legend"), _legend));
        return IsWide ? figure.Wide() : figure;
    }

    private static bool IsFinite(DataPoint point) => double.IsFinite(point.X) && double.IsFinite(point.Y);

    // OxyPlot reads _{ and ^{ as the start of a subscript and a superscript, unless a word joiner parts them.
    private static string Label(string name, int length) => Html.Shorten(Html.Legible(name), length)
        .Replace("_{", "_\u2060{", StringComparison.Ordinal)
        .Replace("^{", "^\u2060{", StringComparison.Ordinal);

    // OxyPlot knows the widths of Latin letters only, so those of names are estimated, in pixels.
    private static double Width(char letter) => letter switch
    {
        >= '\u2000' or 'M' or 'W' => 12,
        'm' or 'w' => 10,
        _ => char.IsUpper(letter) ? 8.5 : 6.5,
    };

    /// <summary>Thousands are parted only on an axis that goes far beyond them, and so not in years.</summary>
    private static string Tick(double value, Axis axis) => Math.Abs(value) switch
    {
        >= 1e12 => $"{value:G7}",
        >= 1e9 => $"{value / 1e9:G7}B",
        >= 1e6 => $"{value / 1e6:G7}M",
        >= 1e3 when Math.Max(axis.ActualMaximum, -axis.ActualMinimum) >= 1e4 => $"{value:#,0.##}",
        _ => $"{value + 0.0:G7}",
    };

    private void Name(Axis axis, IReadOnlyList<string> names)
    {
        (axis.Minimum, axis.Maximum, axis.MajorStep, axis.MinorStep) = (-0.6, names.Count - 0.4, 1, 1);
        axis.LabelFormatter = place => Label(names.ElementAtOrDefault((int)Math.Round(place)) ?? "", LongestName);
    }

    private LinearAxis AddAxis(AxisPosition position, string title)
    {
        var axis = new LinearAxis
        {
            Position = position,
            Title = title is "" ? null : Label(title, LongestTitle),
            AxisTitleDistance = position == AxisPosition.Bottom ? 6 : 12,
            ClipTitle = false,
            TickStyle = TickStyle.None,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = Colors.Grid,
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
            IntervalLength = position == AxisPosition.Bottom ? 70 : 32,
        };
        axis.LabelFormatter = value => Tick(value, axis);
        _plot.Axes.Add(axis);
        return axis;
    }

    private ScatterSeries AddDots(IEnumerable<DataPoint> points, OxyColor color)
    {
        var dots = new ScatterSeries
        {
            MarkerType = MarkerType.Circle,
            MarkerSize = DotRadius,
            MarkerFill = color.Faint(),
            MarkerStrokeThickness = 0,
        };
        dots.Points.AddRange(points.Where(IsFinite).Select(point => new ScatterPoint(point.X, point.Y)));
        _plot.Series.Add(dots);
        return dots;
    }

    private void AddGuide(LineAnnotation line)
    {
        (line.Color, line.LineStyle) = (Colors.Text, LineStyle.Dash);
        _plot.Annotations.Add(line);
    }
}
