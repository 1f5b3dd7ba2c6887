using System.Xml.Linq;
using Kindling.Cli.Output;
using Kindling.Cli.Reports.Drawing;
using Kindling.Models;
using OxyPlot;

namespace Kindling.Cli.Reports;

/// <summary>The features that matter most: to the trees as they were grown, and to the predictions.</summary>
internal static class ImportancePlots
{
    private const string Heading = "Importance";
    private const int MostFeatures = 20;

    public static void Add(Page page, Booster model, Shap? shap)
    {
        Dictionary<int, double> uses = Importance.OfUsedFeatures(model.Model, ImportanceKind.Weight)
            .ToDictionary(each => each.Key, each => each.Value.Sum(Math.Abs));
        int used = uses.Count;
        if (used == 0)
        {
            page.LeaveOut(Heading, "the model uses no feature.");
            return;
        }

        List<XElement> figures = [];
        if (model.TreeCount > 0 && GainShares(page, model) is { } shares)
        {
            figures.Add(Ranked(model, shares, "share of the total gain (%)", Percent).Figure(
                "Gain", "How much of the fall in training loss came from splits on each feature."));
        }

        if (model.TreeCount == 0)
        {
            figures.Add(Ranked(model, uses, "|weight|", Html.Number).Figure(
                "Weights", "The size of each coefficient, which depends on the feature's scale."));
        }
        else if (shap is not { Features: [_, ..] })
        {
            figures.Add(Ranked(model, uses, "splits", Html.Number).WithWholeX().Figure(
                "Splits", "How often the trees split on each feature."));
        }

        if (shap is { Features: [_, ..] })
        {
            figures.Add(MeanShap(shap));
        }

        string shown = used > MostFeatures ? $" The first {MostFeatures} are shown." : "";
        page.AddFigures(
            Heading,
            $"The model uses {used:N0} of its {Phrases.Count(model.FeatureCount, "feature")}.{shown}",
            figures);
    }

    private static string Percent(double percent) => Html.Percent(percent / 100);

    private static Dictionary<int, double>? GainShares(Page page, Booster model)
    {
        try
        {
            SortedDictionary<int, double[]> gains = Importance.OfUsedFeatures(model.Model, ImportanceKind.TotalGain);
            double total = gains.Sum(gain => gain.Value[0]);
            return total > 0 ? gains.ToDictionary(gain => gain.Key, gain => 100 * gain.Value[0] / total) : null;
        }
        catch (NotSupportedException refusal)
        {
            page.LeaveOut("Importance by gain", refusal.Message);
            return null;
        }
    }

    private static Chart Ranked(
        Booster model, Dictionary<int, double> scores, string measure, Func<double, string> spell)
    {
        int[] features = [.. scores.Keys.Order()
            .Where(feature => scores[feature] > 0).OrderByDescending(feature => scores[feature]).Take(MostFeatures)];
        double[] lengths = [.. features.Select(feature => scores[feature])];
        Chart chart = Frame(model.NamesOfFeatures(), features, lengths, measure, spell);
        chart.Bars(lengths.Select((length, row) => Bar(row, 0, length)), Colors.Blue);
        return chart;
    }

    /// <summary>With several outputs, each bar has a part for each of the strongest, and one for the rest.</summary>
    private static XElement MeanShap(Shap shap)
    {
        int[] features = [.. shap.Features.Take(MostFeatures)];
        double[] totals = [.. features.Select(feature => shap.Size(feature))];
        Chart chart = Frame(shap.Names, features, totals, "mean |SHAP value|", Html.Number);
        int[] outputs = [.. shap.Outputs
            .OrderByDescending(output => features.Sum(feature => shap.Size(feature, output)))
            .Take(Colors.Series.Count)
            .Order()];
        double[] starts = new double[features.Length];
        foreach ((int output, OxyColor color) in outputs.Zip(Colors.Series))
        {
            double[] ends = [.. features.Select((feature, row) => starts[row] + shap.Size(feature, output))];
            string? name = outputs.Length > 1 ? shap.Model.NameOfOutput(output) : null;
            chart.Bars(ends.Select((end, row) => Bar(row, starts[row], end)), color, name);
            starts = ends;
        }

        if (shap.Model.OutputCount > outputs.Length)
        {
            chart.Bars(totals.Select((total, row) => Bar(row, starts[row], total)), Colors.Grey, "the rest");
        }

        return chart.Figure(
            "Mean effect",
            $"How far each feature moves {shap.Model.NameOfMargin()}, on average over {shap.Data.SampleName}.");
    }

    private static Chart Frame(
        IReadOnlyList<string> names, int[] features, double[] lengths, string measure, Func<double, string> spell)
    {
        Chart chart = new Chart(measure, "") { Height = 90 + (22 * features.Length) }
            .WithRows([.. features.Select(feature => names[feature])]);

        // The longest bar leaves room for its number.
        (chart.X.Minimum, chart.X.MaximumPadding) = (0, 0.2);
        foreach ((int row, double length) in lengths.Index())
        {
            chart.Note(new DataPoint(length, row), spell(length));
        }

        return chart;
    }

    private static (DataPoint, DataPoint) Bar(int row, double start, double end) =>
        (new DataPoint(start, row - 0.35), new DataPoint(end, row + 0.35));
}
