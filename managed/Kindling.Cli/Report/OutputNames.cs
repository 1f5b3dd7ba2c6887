using Kindling.Cli.Inputs;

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
    public static string NameOfMargin(this Booster model) => model.Objective switch
    {
        Objective.BinaryLogistic or Objective.BinaryLogitRaw when model.OutputCount == 1 =>
            $"the log odds of {model.NameOfClass(1)}",
        Objective.BinaryLogistic or Objective.BinaryLogitRaw or Objective.LogisticRegression => "the log odds",
        Objective.Softmax or Objective.Softprob => "a class's score before the softmax",
        Objective.Gamma or Objective.Tweedie or Objective.Poisson => "the logarithm of the prediction",
        Objective.SurvivalCox => "the logarithm of the hazard ratio",
        Objective.SurvivalAft => "the logarithm of the survival time",
        Objective.BinaryHinge or Objective.RankMap or Objective.RankNdcg or Objective.RankPairwise => "the score",
        _ => "the prediction",
    };
}
