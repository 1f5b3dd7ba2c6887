using Kindling.Spark.Tasks;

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

    /// <summary>The features, which must suit the booster that will read them, if there is one.</summary>
    public static FeatureColumns Features(Component component, FrameSchema input, Booster? booster) =>
        component.Features(input, takesText: true, booster?.Model.Features) with
        {
            Missing = (float)component.Get(Params.Missing),
        };

    /// <summary>A task that scores with the booster, or with several that have its features.</summary>
    public static ScoreTask Score(Component model, FrameSchema input, Booster booster, ColumnKind prediction)
    {
        // The way through a tree does not depend on base margins.
        ScoreColumn[] outputs = Outputs(model, prediction);
        bool needsMargins = outputs.Any(output => output.Content != ScoreContent.Leaves);
        return new ScoreTask
        {
            Features = Features(model, input, booster),
            BaseMargins = needsMargins ? RememberedColumns.BaseMargins(model, input, booster) : [],
            Outputs = outputs,
            UsesGpu = model.Get(Params.Device) != "cpu",
        };
    }

    public static byte[] ToBytes(this Booster booster, ModelFormat format = ModelFormat.Ubjson)
    {
        using var file = new MemoryStream();
        booster.Save(file, format);
        return file.ToArray();
    }
}
