using System.Xml.Linq;
using Kindling.Cli.Reports.Drawing;
using OxyPlot;

namespace Kindling.Cli.Reports.Errors;

/// <summary>The errors of a classifier, from its margins.</summary>
internal static class ClassPlots
{
    public static IEnumerable<XElement> Binary(Page page, Outcomes outcomes)
    {
        Booster model = outcomes.Model;
        (string Name, Scored[] Rows)[] targets = [.. ErrorPlots.FirstOutputs(page, model, Colors.Series.Count)
            .Select(output => (
                model.OutputCount == 1 ? model.NameOfClass(1) : model.NameOfOutput(output),
                outcomes.Sorted(
                    row => 1 / (1 + Math.Exp(-outcomes.Prediction(row, output))),
                    row => outcomes.Label(row, output))))];
        if (Roc(page, targets, "The dashed line is a guess at random.") is { } roc)
        {
            yield return roc;
            yield return PrecisionByRecall(targets);
        }

        if (!model.Objective.Facts().MarginIsLogOdds)
        {
            page.LeaveOut("Calibration", $"{model.Objective.ToXGBoostName()} does not predict probabilities.");
        }
        else
        {
            yield return Calibration(targets, "predicted probability", "share that is positive");
        }

        foreach ((string name, Scored[] rows) in targets)
        {
            var confusion = new Confusion(
                rows.Select(row => (row.Label > 0.5 ? 1 : 0, row.Score > 0.5 ? 1 : 0, row.Weight)), model.NameOfClass);
            yield return confusion.Matrix(
                model.OutputCount == 1 ? "Confusion" : $"Confusion: {name}", "Each row is given its likelier class.");
        }
    }

    public static IEnumerable<XElement> Multiclass(Page page, Outcomes outcomes)
    {
        Booster model = outcomes.Model;
        IEnumerable<int> classes = Enumerable.Range(0, model.OutputCount);
        int[] chosen = [.. outcomes.Rows.Select(row => classes.MaxBy(each => outcomes.Prediction(row, each)))];

        // The softmax, with the largest margin taken off so that no power overflows.
        double Power(int row, int each) =>
            Math.Exp(outcomes.Prediction(row, each) - outcomes.Prediction(row, chosen[row]));
        double[] sums = [.. outcomes.Rows.Select(row => classes.Sum(each => Power(row, each)))];

        var confusion = new Confusion(
            outcomes.Rows.Select(row => ((int)outcomes.Label(row), chosen[row], outcomes.Weight(row))),
            model.NameOfClass);
        yield return confusion.Matrix("Confusion", "Each row is given its likeliest class.");
        yield return confusion.Table();

        int[] commonest = confusion.Commonest(Colors.Series.Count);
        (string, Scored[])[] each = [.. commonest.Select(index => (
            model.NameOfClass(index),
            outcomes.Sorted(row => Power(row, index) / sums[row], row => outcomes.Label(row) == index ? 1 : 0)))];
        string which = commonest.Length < model.OutputCount
            ? $"Each of the {commonest.Length} commonest classes"
            : "Each class";
        if (Roc(page, each, $"{which} against all the others.") is { } roc)
        {
            yield return roc;
        }

        yield return Calibration(
            [("", outcomes.Sorted(row => 1 / sums[row], row => outcomes.Label(row) == chosen[row] ? 1 : 0))],
            "probability of the likeliest class",
            "share that is right");
    }

    private static XElement? Roc(Page page, (string Name, Scored[] Rows)[] targets, string caption)
    {
        Chart chart = Chart.OfShares("false positive rate", "true positive rate");
        chart.Guide(slope: 1);
        bool drawn = false;
        foreach (((string name, Scored[] rows), OxyColor color) in targets.Zip(Colors.Series))
        {
            if (Curves.Roc(rows) is [_, ..] curve)
            {
                chart.Line(Curves.Thin(curve), color, $"{name} (AUC {Curves.Area(curve):0.000})");
                drawn = true;
            }
            else
            {
                page.LeaveOut($"ROC of {name}", "it needs both positive and negative rows.");
            }
        }

        return drawn ? chart.Figure("ROC", caption) : null;
    }

    private static XElement PrecisionByRecall((string Name, Scored[] Rows)[] targets)
    {
        Chart chart = Chart.OfShares("recall", "precision");
        foreach (((string name, Scored[] rows), OxyColor color) in targets.Zip(Colors.Series))
        {
            chart.Line(Curves.Thin(Curves.PrecisionByRecall(rows)), color, name);
        }

        return chart.Figure("Precision and recall", "As the threshold falls, from left to right.");
    }

    private static XElement Calibration((string Name, Scored[] Rows)[] targets, string xTitle, string yTitle)
    {
        Chart chart = Chart.OfShares(xTitle, yTitle);
        chart.Guide(slope: 1);
        foreach (((string name, Scored[] rows), OxyColor color) in targets.Zip(Colors.Series))
        {
            chart.Line(Curves.Calibration(rows), color, targets.Length > 1 ? name : null, marked: true);
        }

        return chart.Figure(
            "Calibration",
            "Rows in tenths, by their probability. On the dashed line a probability means what it says.");
    }
}
