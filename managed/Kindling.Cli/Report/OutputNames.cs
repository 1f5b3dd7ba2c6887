namespace Kindling.Cli.Reports;

/// <summary>What a report calls a model's classes and outputs.</summary>
internal static class OutputNames
{
    public static string NameOfClass(this Booster model, int index) =>
        model.ClassNames?.ElementAtOrDefault(index) ?? $"class {index}";

    public static string NameOfOutput(this Booster model, int output) =>
        model.Objective.IsMulticlass() ? model.NameOfClass(output)
        : model.LabelNames?.Count == model.OutputCount ? model.LabelNames[output]
        : model.OutputCount == 1 ? "label"
        : $"output {output}";

    /// <summary>The scale on which trees add up, and so that of SHAP values.</summary>
    public static string NameOfMargin(this Booster model)
    {
        ObjectiveFacts objective = model.Objective.Facts();
        return objective.Task switch
        {
            ModelTask.BinaryClassification when objective.MarginIsLogOdds && model.OutputCount == 1 =>
                $"the log odds of {model.NameOfClass(1)}",
            _ when objective.MarginIsLogOdds => "the log odds",
            ModelTask.BinaryClassification or ModelTask.Ranking => "the score",
            ModelTask.MulticlassClassification => "a class's score before the softmax",
            ModelTask.Survival when objective.TakesBounds => "the logarithm of the survival time",
            ModelTask.Survival => "the logarithm of the hazard ratio",
            _ when objective.Link == Link.Exp => "the logarithm of the prediction",
            _ => "the prediction",
        };
    }
}
