using Kindling.Cli.Output;
using Kindling.Spark;
using Kindling.Spark.Connect;
using Kindling.Spark.Tasks;

namespace Kindling.Cli.Launch;

/// <summary>Trains on a cluster. No row comes to this machine, only the model.</summary>
internal sealed class SparkTraining(SparkFlags flags, Terminal terminal, CancellationToken cancellationToken)
{
    /// <summary>The name in a model's history of the rows that the estimators hold out.</summary>
    public const string ValidationName = "validation";

    private const string HeldOut = "kindling_held_out";

    /// <summary>Plain boosting.</summary>
    /// <param name="path">The training data, as Spark sees it.</param>
    /// <param name="rounds">The rounds in all, with those of <paramref name="resumed"/>.</param>
    /// <param name="resumed">A model to continue.</param>
    public Booster Boost(string path, int rounds, Booster? resumed) => resumed?.Rounds >= rounds
        ? throw new UsageException(
            $"the model to resume has {Phrases.Count(resumed.Rounds, "round")} already; "
            + "ask for more with --rounds, or leave out --resume to start afresh.")
        : Run(path, NewEstimator().SetNumRound(rounds - (resumed?.Rounds ?? 0)).SetInitialModel(resumed), resumed);

    /// <summary>An automatic fit.</summary>
    public Booster Fit(string path, Effort effort) => Run(path, NewEstimator().SetEffort(effort), resumed: null);

    // The estimator refuses a wrong parameter, which needs no cluster to see.
    private TableEstimator NewEstimator() => new TableEstimator().SetParams(flags.Parameters());

    private Booster Run(string path, TableEstimator estimator, Booster? resumed)
    {
        try
        {
            using SparkSession spark =
                SparkSession.Connect(flags.One(SparkFlags.Address)!, new() { Logger = terminal }, cancellationToken);
            DataFrame rows = Prepare(estimator, new SparkTable(spark, flags, path, cancellationToken), resumed);
            terminal.ReleaseNotes();
            (Booster model, TrainingNotes notes) =
                terminal.While($"Training on {spark}", () => estimator.Train(rows, cancellationToken));
            if (resumed is null)
            {
                var task = new TaskChoice(
                    model.Objective, model.Schema.Targets.Classes, model.Model.Objective.ClassCount, notes.Reason);
                SchemaNotes.Write(new TrainingSchema(model.Schema, task, notes.Identifiers), terminal);
            }

            return model;
        }
        catch (SparkException error)
        {
            throw new UsageException(error.Message.Split('\n')[0]);
        }
    }

    /// <summary>The parts that the flags name, and a resumed model's own for the rest.</summary>
    private static ArrowColumns Parts(SparkTable table, Booster? resumed)
    {
        string[] dropped = table.NamesOf("--drop");
        var given = new ArrowColumns
        {
            Labels = table.NamesOf("--label"),
            Features = table.NamesOf("--features") is [_, ..] chosen ? chosen : null,
            Categorical = table.NamesOf("--categorical"),
            Weight = table.NameOf("--weight"),
            Group = table.NameOf("--group"),
            BaseMargins = table.NamesOf("--base-margin"),
        };
        if (given.Features is not null && dropped is not [])
        {
            throw new UsageException("give --features or --drop, not both.");
        }

        FrameColumn[] kept = [.. table.Columns.Where(column => !dropped.Contains(column.Name))];
        ArrowColumns parts =
            resumed is null ? given : RememberedColumns.Complete(given, resumed.Schema, kept, isScored: true);
        if (parts.BaseMargins is [] && resumed?.Schema.BaseMargins is [_, ..])
        {
            throw new UsageException("the model to resume was trained on top of base margins; add --base-margin COL.");
        }

        return parts.Labels is not [] ? parts : throw new UsageException(
            $"add --label COL to say what to predict: {Phrases.List(table.Columns.Select(column => column.Name))}.");
    }

    private static string[] Features(SparkTable table, ArrowColumns parts)
    {
        IEnumerable<string> kept = table.Columns.Select(column => column.Name).Except(table.NamesOf("--drop"));
        string[] names = [.. parts.Features ?? kept.Where(name => !parts.PlaysOtherPart(name))];
        if (names is [])
        {
            throw new UsageException("no column is left to learn from.");
        }

        return parts.Categorical.Except([.. names, parts.Labels[0]]).FirstOrDefault() is { } stray
            ? throw new UsageException($"--categorical names '{stray}', but the features are {Phrases.List(names)}.")
            : names;
    }

    /// <summary>The SQL for a column. A label that is marked as categorical is the name of a class.</summary>
    private static string Selection(string name, ArrowColumns parts)
    {
        string quoted = SqlText.Quote(name);
        bool isClass = parts.Labels.Contains(name) && parts.Categorical.Contains(name);
        return $"{(isClass ? $"cast({quoted} AS string)" : quoted)} AS {quoted}";
    }

    /// <summary>Gives the estimator its columns, and returns the rows to train on.</summary>
    private DataFrame Prepare(TableEstimator estimator, SparkTable table, Booster? resumed)
    {
        ArrowColumns parts = Parts(table, resumed);
        if (estimator.KnownObjective is { } objective && objective.IsRanking() && parts.Group is null)
        {
            throw new UsageException($"{objective.ToXGBoostName()} ranks the rows of each query; add --group COL.");
        }

        string[] features = Features(table, parts);
        estimator.SetFeaturesCols(features);
        estimator.Parts = parts;
        estimator.Untyped = table.Untyped;

        string[] selection =
        [
            .. table.Columns.Select(column => column.Name)
                .Where(name => features.Contains(name) || parts.PlaysOtherPart(name))
                .Select(name => Selection(name, parts)),
        ];
        if (flags.One("--valid") is not { } path)
        {
            return table.Frame.SelectExpr(selection);
        }

        estimator.SetValidationIndicatorCol(HeldOut);
        return WithHeldOutRows(table, path, string.Join(", ", selection));
    }

    private DataFrame WithHeldOutRows(SparkTable table, string path, string columns)
    {
        SparkSession spark = table.Frame.SparkSession;
        string training = table.View("kindling_training", cancellationToken);
        string validation =
            new SparkTable(spark, flags, path, cancellationToken).View("kindling_validation", cancellationToken);
        return spark.Sql(
            $"SELECT {columns}, false AS {HeldOut} FROM {training} " +
            $"UNION ALL SELECT {columns}, true AS {HeldOut} FROM {validation}",
            cancellationToken);
    }
}
