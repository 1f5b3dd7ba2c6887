namespace Kindling.ML;

/// <summary>The objectives and columns that each of ML.NET's tasks takes.</summary>
internal static class TaskRules
{
    /// <summary>Gives the options the task's objective, unless they have another that suits it.</summary>
    public static BoosterOptions Complete(this ModelTask task, BoosterOptions options)
    {
        Objective objective = options.Objective == default ? task.DefaultObjective() : options.Objective;
        Objective[] allowed = [.. ObjectiveTable.All.Where(facts => task.Takes(facts)).Select(facts => facts.Kind)];
        if (!allowed.Contains(objective))
        {
            throw new ArgumentException(
                $"The objective {objective} does not suit {task}. Use one of: {string.Join(", ", allowed)}.",
                nameof(options));
        }

        if (objective.Facts().Alphas is { } alphas && options.Values.Get(alphas).Count > 1)
        {
            throw new ArgumentException(
                "A regression has one score, so each quantile or expectile needs its own trainer.", nameof(options));
        }

        // Both give the same trees, and only softprob gives the probabilities.
        return options with { Objective = objective is Objective.Softmax ? Objective.Softprob : objective };
    }

    public static void CheckColumns(
        this ModelTask task, KindlingTrainerOptions options, Func<string, ColumnShape?> find)
    {
        void Check(string name, ColumnRule rule) => rule.Check(name, find(name));

        Check(options.FeatureColumnName, ColumnRule.Features);
        Check(options.LabelColumnName, task switch
        {
            ModelTask.Regression => ColumnRule.Number,
            ModelTask.BinaryClassification => ColumnRule.Boolean,
            ModelTask.MulticlassClassification => ColumnRule.Key,
            _ => ColumnRule.NumberOrKey,
        });
        if (options.ExampleWeightColumnName is { } weight)
        {
            Check(weight, ColumnRule.Number);
        }

        if (task is ModelTask.Ranking)
        {
            Check(options.RowGroupColumnName, ColumnRule.Key);
        }
    }

    // A label column holds one number, and a binary classifier must give a probability.
    private static bool Takes(this ModelTask task, ObjectiveFacts objective) => objective.Task switch
    {
        ModelTask.Survival => task == ModelTask.Regression && !objective.TakesBounds,
        ModelTask.BinaryClassification => task == objective.Task && objective.MarginIsLogOdds,
        _ => task == objective.Task,
    };
}
