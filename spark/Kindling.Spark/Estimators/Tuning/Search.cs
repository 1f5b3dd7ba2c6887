using System.Text.Json.Nodes;

namespace Kindling.Spark;

/// <summary>What a tuner found.</summary>
/// <param name="Maps">The candidates.</param>
/// <param name="Scores">For each candidate, its score on each fold.</param>
/// <param name="Best">The place of the best candidate.</param>
/// <param name="Model">The best candidate, fitted to all the rows.</param>
internal sealed record Search(IReadOnlyList<ParamMap> Maps, double[][] Scores, int Best, Transformer Model)
{
    public static Search Read(FolderReader folder)
    {
        ParamMap[] maps = ParamMap.Read(folder);
        double[][] scores = [.. folder.Metadata["scores"].Items.Select(folds => folds.ParseEach(ParamText.AnyNumber))];
        return scores.Length == maps.Length && scores.All(folds => folds.Length > 0)
            ? new Search(
                maps,
                scores,
                folder.Metadata["best"].Parse(Syntax.Integer(0, maps.Length - 1)),
                folder.Child<Transformer>("bestModel"))
            : throw folder.Metadata["scores"].Error("must have a list of scores for each candidate");
    }

    public void Write(FolderWriter folder)
    {
        ParamMap.Write(folder, Maps);
        folder.Metadata["scores"] = new JsonArray([.. Scores.Select(folds => FolderWriter.ToJson(folds))]);
        folder.Metadata["best"] = Best;
        folder.AddChild("bestModel", Model);
    }
}
