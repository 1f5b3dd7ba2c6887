using Kindling.Cli.Output;
using Kindling.Cli.Reports.Drawing;
using Kindling.Cli.Reports.Errors;

namespace Kindling.Cli.Reports;

/// <summary>Decides what can be shown of a model and its data, and in what order.</summary>
internal static class Report
{
    public static Page Build(
        string name, Booster model, ReportData? data, int? tree, CancellationToken cancellationToken)
    {
        var page = new Page(name);
        ReportData? labelled = data is { Rows.LabelWidth: > 0 } ? data : null;
        page.Add("Summary", Html.Facts(Describe(model)), labelled is null ? null : Scores.Summarize(model, labelled));
        LearningCurves.Add(page, model, labelled, cancellationToken);
        if (labelled is not null)
        {
            ErrorPlots.Add(page, model, labelled);
        }
        else
        {
            page.LeaveOut("Scores and errors", data is null
                ? "they need labelled rows, and no data file was given."
                : $"{data.Name} has no column that the model knows as its label. Name one with --label.");
        }

        cancellationToken.ThrowIfCancellationRequested();
        Shap? shap = Explain(page, model, data, cancellationToken);
        ImportancePlots.Add(page, model, shap);
        if (shap is { Features: [_, ..] })
        {
            ShapPlots.Add(page, shap);
        }

        TreeDiagram.Add(page, model, tree ?? 0);
        return page;
    }

    private static Shap? Explain(Page page, Booster model, ReportData? data, CancellationToken cancellationToken)
    {
        const string Part = "SHAP summary and dependence";
        if (data is null)
        {
            page.LeaveOut(Part, "they need rows to explain, and no data file was given.");
            return null;
        }

        try
        {
            var shap = new Shap(model, data, cancellationToken);
            if (shap.Features is [])
            {
                page.LeaveOut(Part, "no feature changes a prediction for these rows.");
            }

            return shap;
        }
        catch (NotSupportedException refusal)
        {
            page.LeaveOut(Part, refusal.Message);
            return null;
        }
    }

    private static IEnumerable<(string Name, string Value)> Describe(Booster model)
    {
        yield return ("Objective", model.Objective.ToXGBoostName());
        if (model.LabelNames is { } labels)
        {
            yield return (labels.Count == 1 ? "Label" : "Labels", Phrases.List(labels));
        }

        if (model.OutputCount > 1)
        {
            yield return (model.Objective.IsMulticlass() ? "Classes" : "Outputs", $"{model.OutputCount:N0}");
        }

        yield return ("Features", $"{model.FeatureCount:N0}");
        yield return ("Rounds", $"{model.Rounds:N0}");
        if (model.DefaultRounds < model.Rounds)
        {
            yield return ("Rounds in use", $"{model.DefaultRounds:N0}");
        }

        yield return ("Trees", $"{model.TreeCount:N0}");
        if (model.FitReport is { } fit)
        {
            yield return ("Automatic fit", FitView.Choice(fit));
            yield return ($"Held-out {fit.Metric}", Html.Number(fit.Score));
            yield return ("That of a constant", Html.Number(fit.ConstantScore));
            yield return ("Held out", FitView.HeldOut(fit));
        }
    }
}
