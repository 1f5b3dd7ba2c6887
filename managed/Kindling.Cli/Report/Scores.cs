using System.Xml.Linq;
using Kindling.Cli.Reports.Drawing;

namespace Kindling.Cli.Reports;

/// <summary>The headline scores: the objective's own metric, and the usual ones for its task.</summary>
internal static class Scores
{
    public static XElement[] Summarize(Booster model, ReportData data)
    {
        IReadOnlyDictionary<string, double> own = model.Evaluate(data.Rows, threads: data.Threads);
        string[] others = [.. Usual(model, data.Rows).Except(own.Keys)];
        IEnumerable<KeyValuePair<string, double>> scores =
            others is [] ? own : own.Concat(model.Evaluate(data.Rows, others, data.Threads));
        string weighted = data.Rows.Weights.IsEmpty ? "" : ", weighted";
        return
        [
            Html.Tag("p", $"Scores on {Phrases.Count(data.Rows.RowCount, "row")} of {data.Name}{weighted}:"),
            Html.Facts(scores.Select(score => (score.Key, Html.Number(score.Value)))),
        ];
    }

    private static string[] Usual(Booster model, DMatrix rows)
    {
        ObjectiveFacts objective = model.Objective.Facts();
        return objective.Task switch
        {
            ModelTask.BinaryClassification when objective.MarginIsLogOdds && model.OutputCount == 1 =>
                objective.Link == Link.Sigmoid ? ["auc", "aucpr", "error"] : ["auc", "aucpr"],
            ModelTask.MulticlassClassification => ["merror"],
            ModelTask.Ranking => ["ndcg@10"],
            ModelTask.Regression when rows.LabelWidth == model.OutputCount => ["rmse", "mae"],
            _ => [],
        };
    }
}
