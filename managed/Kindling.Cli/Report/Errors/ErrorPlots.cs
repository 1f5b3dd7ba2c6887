using System.Xml.Linq;

namespace Kindling.Cli.Reports.Errors;

/// <summary>Chooses the plots of errors that suit a model's task.</summary>
internal static class ErrorPlots
{
    public static void Add(Page page, Booster model, ReportData data)
    {
        Outcomes Margins() => new(model, data, PredictionKind.Margin);

        IEnumerable<XElement> figures = model.Objective.Task() switch
        {
            ModelTask.Survival => [SurvivalPlots.Draw(Margins())],
            ModelTask.Ranking => RankingPlots.Draw(Margins()),
            ModelTask.MulticlassClassification => ClassPlots.Multiclass(page, Margins()),
            ModelTask.BinaryClassification => ClassPlots.Binary(page, Margins()),
            _ => RegressionPlots.Draw(page, new Outcomes(model, data, PredictionKind.Value)),
        };
        page.AddFigures(
            "Errors",
            $"On {Phrases.Count(data.Rows.RowCount, "row")} of {data.Name}. "
                + "If the model was trained on these rows, it will do worse on new ones.",
            figures);
    }

    /// <summary>The first outputs of a model, with a note if it has more.</summary>
    public static int[] FirstOutputs(Page page, Booster model, int most)
    {
        if (model.OutputCount > most)
        {
            page.LeaveOut($"Errors of {model.OutputCount - most:N0} more outputs", $"the first {most} are drawn.");
        }

        return [.. Enumerable.Range(0, Math.Min(model.OutputCount, most))];
    }
}
