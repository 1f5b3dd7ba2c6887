namespace Kindling.ML;

/// <summary>The objectives and columns that each of ML.NET's tasks takes.</summary>
internal static class TaskRules
{
    /// <summary>
    /// Checks the options' objective. Where they name none, training takes the earlier model's, or else the task's own.
    /// </summary>
    public static BoosterOptions Complete(this ModelTask task, BoosterOptions options)
    {
        // Outside regression, squared error stands for no choice even if it was set: it is the property's default.
        bool isChosen = task == ModelTask.Regression ? options.IsSet("objective") : options.Objective != default;
        if (!isChosen)
        {
            return options with
            {
                Values = options.Values.Where(parameter => parameter != BoosterParameters.Objective),
                FallbackObjective = task.DefaultObjective(),
            };
        }

        task.CheckObjective(options);

        // Both give the same trees, and only softprob gives the probabilities.
        return options.Objective is Objective.Softmax ? options with { Objective = Objective.Softprob } : options;
    }

    /// <summary>Checks that a trainer can continue a model, and the objective that it would inherit.</summary>
    public static void CheckInherited(this ModelTask task, BoosterOptions options, Booster earlier)
    {
        task.CheckObjective(options.Inherit(earlier.Model));
        if (earlier.Objective.Facts().PredictsClass)
        {
            throw new ArgumentException(
                $"The model to continue from has {earlier.Objective.ToXGBoostName()}, which gives no probabilities.");
        }

        if (earlier.Schema.BaseMargins is [var first, ..])
        {
            throw new DataValidationException(
                "The model to continue from was trained on top of base margins, which ML.NET's trainers do not take. "
                + $"Use the {nameof(Booster)} itself, with the rows from {nameof(DataViewExtensions.ToDMatrix)}.",
                column: first.Name);
        }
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

        if (options.TimeColumnName is { } time)
        {
            Check(time, ColumnRule.Time);
        }

        if (task is ModelTask.Ranking)
        {
            Check(options.RowGroupColumnName, ColumnRule.Key);
        }
    }

    private static void CheckObjective(this ModelTask task, BoosterOptions options)
    {
        Objective[] allowed = [.. ObjectiveTable.All.Where(facts => task.Takes(facts)).Select(facts => facts.Kind)];
        if (!allowed.Contains(options.Objective))
        {
            throw new ArgumentException(
                $"The objective {options.Objective} does not suit {task}. Use one of: {string.Join(", ", allowed)}.",
                nameof(options));
        }

        if (options.Objective.Facts().Alphas is { } alphas && options.Values.Get(alphas).Count > 1)
        {
            throw new ArgumentException(
                "A regression has one score, so each quantile or expectile needs its own trainer.", nameof(options));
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
