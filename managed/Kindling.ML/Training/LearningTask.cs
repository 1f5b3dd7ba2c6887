namespace Kindling.ML;

/// <summary>The names are ML.NET's, which it writes in the <c>ScoreColumnKind</c> annotation.</summary>
internal enum LearningTask
{
    Regression,
    BinaryClassification,
    MulticlassClassification,
    Ranking,
}

/// <summary>The objectives and columns that each task takes.</summary>
internal static class LearningTasks
{
    /// <summary>Gives the options the task's objective, unless they have another that suits it.</summary>
    public static BoosterOptions Complete(this LearningTask task, BoosterOptions options)
    {
        Objective[] allowed = task.Objectives();
        Objective objective = options.Objective == default ? allowed[0] : options.Objective;
        if (!allowed.Contains(objective))
        {
            throw new ArgumentException(
                $"The objective {objective} does not suit {task}. Use one of: {string.Join(", ", allowed)}.",
                nameof(options));
        }

        if ((objective, options) is (Objective.QuantileError, { Quantiles.Count: > 1 })
            or (Objective.ExpectileError, { Expectiles.Count: > 1 }))
        {
            throw new ArgumentException(
                "A regression has one score, so each quantile or expectile needs its own trainer.", nameof(options));
        }

        // Both give the same trees, and only softprob gives the probabilities.
        return options with { Objective = objective is Objective.Softmax ? Objective.Softprob : objective };
    }

    public static void CheckColumns(
        this LearningTask task, KindlingTrainerOptions options, Func<string, ColumnShape?> find)
    {
        void Check(string name, ColumnRule rule) => rule.Check(name, find(name));

        Check(options.FeatureColumnName, ColumnRule.Features);
        Check(options.LabelColumnName, task switch
        {
            LearningTask.Regression => ColumnRule.Number,
            LearningTask.BinaryClassification => ColumnRule.Boolean,
            LearningTask.MulticlassClassification => ColumnRule.Key,
            _ => ColumnRule.NumberOrKey,
        });
        if (options.ExampleWeightColumnName is { } weight)
        {
            Check(weight, ColumnRule.Number);
        }

        if (task is LearningTask.Ranking)
        {
            Check(options.RowGroupColumnName, ColumnRule.Key);
        }
    }

    // The first is the default.
    private static Objective[] Objectives(this LearningTask task) => task switch
    {
        LearningTask.Regression =>
        [
            Objective.SquaredError, Objective.SquaredLogError, Objective.LogisticRegression, Objective.PseudoHuberError,
            Objective.AbsoluteError, Objective.QuantileError, Objective.ExpectileError, Objective.Gamma,
            Objective.Tweedie, Objective.Poisson, Objective.SurvivalCox,
        ],
        LearningTask.BinaryClassification => [Objective.BinaryLogistic, Objective.BinaryLogitRaw],
        LearningTask.MulticlassClassification => [Objective.Softprob, Objective.Softmax],
        _ => [Objective.RankNdcg, Objective.RankMap, Objective.RankPairwise],
    };
}
