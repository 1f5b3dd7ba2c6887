using System.Xml.Linq;
using Kindling.Cli.Reports.Drawing;
using OxyPlot;

namespace Kindling.Cli.Reports;

/// <summary>SHAP values row by row: of many features at a glance, and of the strongest against their values.</summary>
internal static class ShapPlots
{
    private const string Effect = "SHAP value";
    private const string Missing = "(missing)";
    private const int SummaryFeatures = 12;
    private const int DependenceFeatures = 6;
    private const int MostCategories = 14;
    private const int Shades = 8;
    private const int DotsInLayer = 200;

    public static void Add(Page page, Shap shap)
    {
        string outputs = shap.Model.OutputCount > 1 ? " Each feature is shown for the output that it moves most." : "";
        page.AddFigures(
            "SHAP summary",
            $"A SHAP value is how far a feature moves {shap.Model.NameOfMargin()} for one row. "
                + $"There is a dot for each row, from {shap.Data.SampleName}.{outputs}",
            [Summary(shap)]);
        page.AddFigures(
            "Dependence",
            "The SHAP values of the strongest features, against their own values. "
                + "Where rows with one value differ, the feature interacts with others.",
            shap.Features.Take(DependenceFeatures).Select(feature =>
                HasFewValues(shap, feature) ? ByCategory(shap, feature) : ByNumber(shap, feature)));
    }

    private static XElement Summary(Shap shap)
    {
        int[] features = [.. shap.Features.Take(SummaryFeatures)];
        Chart chart = new Chart(Effect, "") { IsWide = true, Height = 60 + (38 * features.Length) }
            .WithRows([.. features.Select(feature => Title(shap, feature))]);
        chart.GuideAt(0);
        foreach ((int row, int feature) in features.Index())
        {
            double[] values = shap.Data.Sample.Column(feature);
            Func<double, OxyColor> shade = shap.Model.IsCategorical(feature) ? _ => Colors.Grey : Shading(values);

            // The dots go on in layers, or the last colour would hide the others.
            foreach (IGrouping<OxyColor, DataPoint> dots in Swarm(Effects(shap, feature), row).Zip(values)
                .Chunk(DotsInLayer)
                .SelectMany(layer => layer.GroupBy(dot => shade(dot.Second), dot => dot.First)))
            {
                chart.Dots(dots, dots.Key);
            }
        }

        chart.Key("a low value of the feature", Colors.Blue);
        chart.Key("a high value", Colors.Red);
        chart.Key("a category, or missing", Colors.Grey);
        return chart.Figure(
            $"The {Phrases.Count(features.Length, "strongest feature")}",
            "Dots right of the line raise the prediction.");
    }

    /// <summary>Colours a value by its rank, so that outliers and skew do not wash out the rest.</summary>
    private static Func<double, OxyColor> Shading(double[] values)
    {
        double[] sorted = [.. values.Where(value => !double.IsNaN(value)).Order()];
        Dictionary<double, double> ranks = sorted.Index().GroupBy(entry => entry.Item, entry => entry.Index)
            .ToDictionary(ties => ties.Key, ties => ties.Average());
        return value =>
        {
            if (double.IsNaN(value))
            {
                return Colors.Grey;
            }

            (double low, double high) = (ranks[sorted[0]], ranks[sorted[^1]]);
            double share = high > low ? (ranks[value] - low) / (high - low) : 1;
            return OxyColor.Interpolate(Colors.Blue, Colors.Red, Math.Round(share * Shades) / Shades);
        };
    }

    /// <summary>Flags and one-hot columns are drawn as categories, or their dots would hide each other.</summary>
    private static bool HasFewValues(Shap shap, int feature) =>
        shap.Model.IsCategorical(feature)
        || shap.Data.Sample.Column(feature).All(value => value is 0 or 1 or double.NaN);

    private static XElement ByNumber(Shap shap, int feature)
    {
        double[] values = shap.Data.Sample.Column(feature);
        DataPoint[] dots = [.. values.Zip(Effects(shap, feature), (value, effect) => new DataPoint(value, effect))];
        double[] missing = [.. dots.Where(dot => double.IsNaN(dot.X)).Select(dot => dot.Y)];
        (double low, double high) = Spread.Bulk(values);
        var chart = new Chart(shap.Names[feature], Effect);
        if (shap.Model.NotationOf(feature) is { } notation)
        {
            chart.SpellX(notation);
        }

        chart.Guide(slope: 0);
        chart.Dots(dots.Where(dot => dot.X >= low && dot.X <= high), Colors.Blue);
        List<string> notes = [];
        if (missing is not [])
        {
            chart.DotsAside(Missing, Swarm(missing, 0).Select(dot => new DataPoint(dot.Y, dot.X)), Colors.Orange);
            notes.Add($"Missing in {Phrases.Count(missing.Length, "row")}.");
        }

        if (values.Count(value => value < low || value > high) is > 0 and int outliers)
        {
            notes.Add($"Not drawn: {Phrases.Count(outliers, "row")} with a value far outside this range.");
        }

        return chart.Figure(Title(shap, feature), string.Join(' ', notes));
    }

    private static XElement ByCategory(Shap shap, int feature)
    {
        IReadOnlyList<string>? names = shap.Model.GetCategories(feature);
        IGrouping<double, double>[] all = [.. shap.Data.Sample.Column(feature).Zip(Effects(shap, feature))
            .GroupBy(dot => Math.Truncate(dot.First), dot => dot.Second)];
        IGrouping<double, double>[] shown = [.. all
            .OrderByDescending(category => double.IsNaN(category.Key) ? int.MaxValue : category.Count())
            .Take(MostCategories)
            .OrderByDescending(category => category.Average())];
        Chart chart = new Chart(Effect, "").WithRows([.. shown.Select(category =>
            double.IsNaN(category.Key) ? Missing : names?.ElementAtOrDefault((int)category.Key) ?? $"{category.Key}")]);
        chart.GuideAt(0);
        foreach ((int row, IGrouping<double, double> category) in shown.Index())
        {
            chart.Dots(Swarm([.. category], row), double.IsNaN(category.Key) ? Colors.Orange : Colors.Blue);
        }

        return chart.Figure(
            Title(shap, feature),
            all.Length > shown.Length ? $"The {shown.Length} commonest of {all.Length:N0} values here." : "");
    }

    private static double[] Effects(Shap shap, int feature) => shap.Effects(feature, shap.StrongestOutput(feature));

    private static string Title(Shap shap, int feature) => shap.Model.OutputCount == 1
        ? shap.Names[feature]
        : $"{shap.Names[feature]} → {shap.Model.NameOfOutput(shap.StrongestOutput(feature))}";

    private static IEnumerable<DataPoint> Swarm(double[] effects, int row) =>
        effects.Zip(Spread.Swarm(effects), (effect, offset) => new DataPoint(effect, row + offset));
}
