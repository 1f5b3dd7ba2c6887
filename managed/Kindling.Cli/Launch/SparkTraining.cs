using Kindling.Cli.Commands;
using Kindling.Cli.Output;
using Kindling.Spark;
using Kindling.Spark.Connect;

namespace Kindling.Cli.Launch;

/// <summary>Trains on a cluster. No row comes to this machine, only the model.</summary>
internal sealed class SparkTraining(SparkFlags flags, Terminal terminal, CancellationToken cancellationToken)
{
    /// <summary>The name in a model's history of the rows that the estimators hold out.</summary>
    public const string ValidationName = "validation";

    private const string HeldOut = "kindling_held_out";
    private const int MostNumberedClasses = 20;

    private readonly Dictionary<string, object> _parameters = flags.Parameters();

    // The SQL for each column that training reads, by its name.
    private readonly OrderedDictionary<string, string> _selected = [];

    private enum Aim
    {
        Regression,
        Classification,
        Ranking,
    }

    /// <param name="path">The training data, as Spark sees it.</param>
    /// <param name="rounds">The rounds in all, with those of <paramref name="resumed"/>.</param>
    /// <param name="resumed">A model to continue.</param>
    public Booster Run(string path, int rounds, Booster? resumed)
    {
        // Any estimator refuses a wrong parameter, which needs no cluster to see.
        _parameters["num_round"] = Math.Max(0, rounds - (resumed?.Rounds ?? 0));
        Objective? objective = new Regressor(_parameters).Parameters.TryGetValue("objective", out string? name)
            ? BoosterOptions.Parse([$"objective={name}"]).Objective
            : resumed?.Objective;
        try
        {
            using SparkSession spark =
                SparkSession.Connect(flags.One(SparkFlags.Address)!, new() { Logger = terminal }, cancellationToken);
            var table = new SparkTable(spark, flags, path, cancellationToken);
            (FrameColumn[] labels, FrameColumn[] features) = SelectColumns(table);
            DataFrame rows = Rows(table);
            Aim aim = objective is not { } given ? Choose(table, labels)
                : given.IsRanking() ? Aim.Ranking
                : given.IsClassifier() && labels is [_] ? Aim.Classification
                : Aim.Regression;
            if (aim != Aim.Ranking && flags.One("--group") is not null)
            {
                throw new UsageException($"with {SparkFlags.Address}, --group needs a ranking objective.");
            }

            terminal.ReleaseNotes();
            using Booster model = terminal.While($"Training on {spark}", () => aim switch
            {
                Aim.Classification => Fit(new Classifier(_parameters).SetInitialModel(resumed), rows),
                Aim.Ranking => Fit(new Ranker(_parameters).SetInitialModel(resumed), rows),
                _ => Fit(new Regressor(_parameters).SetInitialModel(resumed), rows),
            });
            return model.WithColumns(labels, features);
        }
        catch (SparkException error)
        {
            throw new UsageException(error.Message.Split('\n')[0]);
        }
    }

    private Booster Fit<TSelf, TModel>(Estimator<TSelf, TModel> estimator, DataFrame rows)
        where TSelf : Estimator<TSelf, TModel>
        where TModel : TreeModel<TModel> => estimator.Fit(rows, cancellationToken).Booster;

    /// <summary>Gives the estimator its columns.</summary>
    private (FrameColumn[] Labels, FrameColumn[] Features) SelectColumns(SparkTable table)
    {
        string[] categorical = [.. table.ColumnsOf("--categorical").Select(column => column.Name)];
        FrameColumn[] Read(IEnumerable<FrameColumn> columns) =>
            [.. columns.Select(column => categorical.Contains(column.Name) ? AsText(column) : AsItIs(column))];

        FrameColumn[] labels = Read(table.ColumnsOf("--label")) is [_, ..] named ? named : throw new UsageException(
            $"add --label COL to say what to predict: {Phrases.List(table.Columns.Select(column => column.Name))}.");
        Assign("label_col", labels);
        Assign("weight_col", Read(table.ColumnsOf("--weight")));
        Assign("group_col", Read(table.ColumnsOf("--group")));
        Assign("base_margin_col", Read(table.ColumnsOf("--base-margin")));

        FrameColumn[] features = Read((table.ColumnsOf("--features"), table.ColumnsOf("--drop")) switch
        {
            ([], var dropped) =>
                table.Columns.Except(dropped).Where(each => !_selected.ContainsKey(each.Name)).ToArray(),
            (var chosen, []) => chosen,
            _ => throw new UsageException("give --features or --drop, not both."),
        });
        string[] names = [.. features.Select(feature => feature.Name)];
        if (names is [])
        {
            throw new UsageException("no column is left to learn from.");
        }

        if (categorical.Except([.. names, labels[0].Name]).FirstOrDefault() is { } stray)
        {
            throw new UsageException($"--categorical names '{stray}', but the features are {Phrases.List(names)}.");
        }

        if (features.Where(feature => feature.Kind == ColumnKind.Text).ToArray() is [_, ..] texts)
        {
            terminal.Note($"Categorical: {Phrases.List(texts.Select(feature => feature.Name))}.");
        }

        bool isList = features is [{ Kind: ColumnKind.Array or ColumnKind.Vector }];
        _parameters[isList ? "features_col" : "features_cols"] = isList ? names[0] : names;
        return (labels, features);
    }

    private FrameColumn AsItIs(FrameColumn column)
    {
        _selected[column.Name] = SqlText.Quote(column.Name);
        return column;
    }

    private FrameColumn AsText(FrameColumn column)
    {
        _selected[column.Name] = $"cast({SqlText.Quote(column.Name)} AS string)";
        return column with { Kind = ColumnKind.Text };
    }

    /// <summary>Gives a role its column. An estimator takes several labels or margins as one array.</summary>
    private void Assign(string parameter, FrameColumn[] columns)
    {
        if (columns is [FrameColumn only])
        {
            _parameters[parameter] = only.Name;
        }
        else if (columns is not [])
        {
            string name = $"kindling_{parameter}";
            _selected[name] = $"array({string.Join(", ", columns.Select(column => SqlText.Quote(column.Name)))})";
            _parameters[parameter] = name;
        }
    }

    private DataFrame Rows(SparkTable table)
    {
        string[] expressions = [.. _selected.Select(column => $"{column.Value} AS {SqlText.Quote(column.Key)}")];
        if (flags.One("--valid") is not { } path)
        {
            return table.Frame.SelectExpr(expressions);
        }

        SparkSession spark = table.Frame.SparkSession;
        string training = table.View("kindling_training", cancellationToken);
        string validation =
            new SparkTable(spark, flags, path, cancellationToken).View("kindling_validation", cancellationToken);
        string columns = string.Join(", ", expressions);
        _parameters["validation_indicator_col"] = HeldOut;
        return spark.Sql(
            $"SELECT {columns}, false AS {HeldOut} FROM {training} " +
            $"UNION ALL SELECT {columns}, true AS {HeldOut} FROM {validation}",
            cancellationToken);
    }

    /// <summary>Guesses from the labels, as the tool does for a file.</summary>
    private Aim Choose(SparkTable table, FrameColumn[] labels)
    {
        bool HoldsClasses(FrameColumn label) => label.Kind is ColumnKind.Text or ColumnKind.Boolean
            || (label.Kind == ColumnKind.Number
                && table.FewValues(label, MostNumberedClasses, cancellationToken) is [_, _, ..] values
                && values.All(double.IsInteger)
                && (values.Length == 2 || (values[0] is 0 or 1 && values[^1] - values[0] == values.Length - 1)));

        (Aim aim, string reason) = flags.One("--group") is not null ? (Aim.Ranking, "rows are grouped")
            : labels is [FrameColumn only] && HoldsClasses(only) ? (Aim.Classification, $"'{only.Name}' holds classes")
            : (Aim.Regression, "the labels are numbers");
        terminal.Note(
            $"Chose {aim.ToString().ToLowerInvariant()}, because {reason}. For another, add -p objective=NAME.");
        return aim;
    }
}
