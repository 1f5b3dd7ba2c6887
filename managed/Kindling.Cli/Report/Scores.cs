using System.Xml.Linq;
using Kindling.Cli.Inputs;
using Kindling.Cli.Output;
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
            Html.Tag("p", $"Scores on {Wording.Count(data.Rows.RowCount, "row")} of {data.Name}{weighted}:"),
            Html.Facts(scores.Select(score => (score.Key, Html.Number(score.Value)))),
        ];
    }

    private static string[] Usual(Booster model, DMatrix rows) => model.Objective switch
    {
        Objective.BinaryLogistic when model.OutputCount == 1 => ["auc", "aucpr", "error"],
        Objective.BinaryLogitRaw when model.OutputCount == 1 => ["auc", "aucpr"],
        Objective.SurvivalAft or Objective.SurvivalCox => [],
        var objective when objective.IsMulticlass() => ["merror"],
        var objective when objective.IsRanking() => ["ndcg@10"],
        var objective when objective.IsBinary() || rows.LabelWidth != model.OutputCount => [],
        _ => ["rmse", "mae"],
    };
}
