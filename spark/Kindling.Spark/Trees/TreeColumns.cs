using Kindling.Models;
using Kindling.Spark.Tasks;
using static System.FormattableString;

namespace Kindling.Spark;

/// <summary>The columns that models of trees read and add.</summary>
internal static class TreeColumns
{
    private static readonly (Param<string> Parameter, ScoreContent Content)[] Contents =
    [
        (Params.RawPredictionCol, ScoreContent.RawPrediction),
        (Params.ProbabilityCol, ScoreContent.Probability),
        (Params.PredictionCol, ScoreContent.Prediction),
        (Params.LeafPredictionCol, ScoreContent.Leaves),
        (Params.ContribPredictionCol, ScoreContent.Contributions),
    ];

    /// <summary>The outputs that a component has a name for. All but the prediction are vectors.</summary>
    public static ScoreColumn[] Outputs(Component component, ColumnKind prediction) =>
    [
        .. Contents
            .Where(output => component.Has(output.Parameter.Name) && component.Get(output.Parameter) != "")
            .Select(output => new ScoreColumn(
                component.Get(output.Parameter),
                output.Content == ScoreContent.Prediction ? prediction : ColumnKind.Vector,
                output.Content)),
    ];

    public static string? BaseMargin(Component component, Outline input) =>
        component.Optional(Params.BaseMarginCol, input, [ColumnKind.Number, .. Inputs.Lists]);

    /// <summary>The features, which must suit the booster that will read them, if there is one.</summary>
    public static FeatureColumns Features(Component component, Outline input, Booster? booster) =>
        component.Features(input, takesText: true, booster?.Model.Features) with
        {
            Missing = (float)component.Get(Params.Missing),
        };

    /// <summary>A task that scores with the booster, or with several that have its features.</summary>
    public static ScoreTask Score(Component model, Outline input, Booster booster, ColumnKind prediction) => new()
    {
        Features = Features(model, input, booster),
        BaseMargin = BaseMargin(model, input),
        Outputs = Outputs(model, prediction),
        UsesGpu = model.Get(Params.Device) != "cpu",
    };

    /// <summary>A copy that remembers its columns as a model trained on a file does, so that it can read one.</summary>
    public static Booster WithColumns(this Booster booster, FrameColumn[] labels, FrameColumn[] features)
    {
        Model model = booster.Model;
        ColumnSchema[] named = [.. model.Schema.Targets.Labels.Zip(labels, (label, column) => label with { Name = column.Name })];
        model = model with { Schema = model.Schema with { Targets = model.Schema.Targets with { Labels = named } } };
        if (model.Features.Names is null && features is [var list] && list.IsList())
        {
            string[] names =
                [.. Enumerable.Range(0, booster.FeatureCount).Select(index => Invariant($"{list.Name}_{index}"))];
            model = model with { Features = model.Features with { Names = names } };
        }

        return new Booster(model);
    }

    public static byte[] ToBytes(this Booster booster, ModelFormat format = ModelFormat.Ubjson)
    {
        using var file = new MemoryStream();
        booster.Save(file, format);
        return file.ToArray();
    }
}
