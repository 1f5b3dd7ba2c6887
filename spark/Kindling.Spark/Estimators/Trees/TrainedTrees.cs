using System.Text.Json.Nodes;

namespace Kindling.Spark;

/// <summary>What training leaves with a model of trees.</summary>
/// <param name="Booster">The trees.</param>
/// <param name="History">The scores of each round.</param>
/// <param name="PredictsText">Whether the label was text. The name of a class cannot tell: it may be "1".</param>
internal sealed record TrainedTrees(Booster Booster, IReadOnlyList<MetricHistory> History, bool PredictsText)
{
    /// <summary>Takes over a booster that the workers trained.</summary>
    public static TrainedTrees Of(Booster booster, bool predictsText)
    {
        if (booster.History.DistinctBy(series => series.Set).Count() != 1 || booster.BestIteration is not null)
        {
            return new TrainedTrees(booster, booster.History, predictsText);
        }

        // Only the training rows were scored. Without their scores, the file is the one that Booster.Train writes.
        using (booster)
        {
            return new TrainedTrees(new Booster(booster.Model.WithHistory([])), booster.History, predictsText);
        }
    }

    public static TrainedTrees Read(FolderReader folder) => new(
        folder.Booster("model"),
        [
            .. folder.Metadata["history"].Items.Select(series => new MetricHistory(
                series["set"].Text,
                series["metric"].Text,
                series["firstRound"].Parse(Syntax.Integer(0)),
                series["values"].ParseEach(ParamText.AnyNumber))),
        ],
        folder.Metadata["predictsText"].Parse(Syntax.Flag));

    public void Write(FolderWriter folder)
    {
        folder.AddBooster("model", Booster);
        folder.Metadata["predictsText"] = PredictsText;
        folder.Metadata["history"] = new JsonArray([.. History.Select(series => new JsonObject
        {
            ["set"] = series.Set,
            ["metric"] = series.Metric,
            ["firstRound"] = series.FirstRound,
            ["values"] = FolderWriter.ToJson(series.Values),
        })]);
    }
}
