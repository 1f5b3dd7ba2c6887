using System.Text.Json.Nodes;
using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>What <see cref="OneVsRest"/> fits. It predicts the class whose model has the largest raw score.</summary>
public sealed class OneVsRestModel : FeatureModel<OneVsRestModel>
{
    private readonly bool _predictsText;

    internal OneVsRestModel(string[] classes, Transformer[] models, bool predictsText) =>
        (Classes, Models, _predictsText) = (classes.AsReadOnly(), models.AsReadOnly(), predictsText);

    /// <summary>The class of each model, and of each element of the raw prediction, in ascending order.</summary>
    public IReadOnlyList<string> Classes { get; }

    /// <summary>For each class, the model for which that class is 1 and the others are 0.</summary>
    public IReadOnlyList<Transformer> Models { get; }

    internal override IReadOnlyList<string> ClassOrder => Classes;

    private protected override IEnumerable<Param> Definitions =>
        [.. base.Definitions, Params.PredictionCol, Params.RawPredictionCol, Params.BaseMarginCol, Params.Missing];

    /// <inheritdoc cref="TreeModel{TSelf}.SetPredictionCol"/>
    public OneVsRestModel SetPredictionCol(string value) => this.Set(Params.PredictionCol.Name, value);

    /// <inheritdoc cref="ClassificationModel{TSelf}.SetRawPredictionCol"/>
    public OneVsRestModel SetRawPredictionCol(string value) => this.Set(Params.RawPredictionCol.Name, value);

    internal static OneVsRestModel Open(FolderReader folder)
    {
        string[] classes = [.. folder.Metadata["classes"].Items.Select(name => name.Text)];
        Transformer[] models = [.. folder.Children<Transformer>("models")];
        return classes.Length > 0 && models.Length == classes.Length && models.All(model => model is ITreeModel)
            ? new OneVsRestModel(classes, models, folder.Metadata["predictsText"].Parse(Syntax.Flag))
            : throw folder.Metadata["models"].Error("must be a classifier for each class");
    }

    internal override void Write(FolderWriter folder)
    {
        base.Write(folder);
        folder.Metadata["classes"] = new JsonArray([.. Classes.Select(name => (JsonNode)name)]);
        folder.Metadata["predictsText"] = _predictsText;
        folder.AddChildren("models", Models);
    }

    private protected override ScoringTask Plan(FrameSchema input)
    {
        var first = (ITreeModel)Models[0];
        return TreeColumns.Score(this, input, first.Booster, _predictsText ? ColumnKind.Text : ColumnKind.Number) with
        {
            LabelUse = first.LabelUse,
            OneVsRestClasses = Classes,
        };
    }

    private protected override byte[] Pack() => ModelBundle.Pack(Models.Select(model => ((ITreeModel)model).Booster));
}
