using Kindling.Models;
using Kindling.Spark.Tasks;
using static System.FormattableString;

namespace Kindling.Spark;

/// <summary>An estimator of boosted trees, with XGBoost's parameters and defaults.</summary>
/// <typeparam name="TSelf">The estimator's own type, which its setters return.</typeparam>
/// <typeparam name="TModel">The type of its model.</typeparam>
public abstract partial class BoostingEstimator<TSelf, TModel> : TreeEstimator<TSelf, TModel>
    where TSelf : BoostingEstimator<TSelf, TModel>
    where TModel : TreeModel<TModel>
{
    private const string InitialFolder = "initialModel";

    private protected BoostingEstimator()
    {
    }

    private protected override IEnumerable<Param> Definitions => base.Definitions.Concat(BoostingParams.All);

    private protected override bool UsesGpus => base.UsesGpus || Get("tree_method") == "gpu_hist";

    /// <summary>The objective if none is given or inherited; null if the labels decide.</summary>
    private protected virtual Objective? DefaultObjective => null;

    /// <summary>The booster's options, as far as the driver knows them.</summary>
    private protected BoosterOptions Options => BoosterOptions.Parse(Assignments).Inherit(InitialModel?.Model);

    private IEnumerable<string> Assignments
    {
        get
        {
            if ((InitialModel?.Objective ?? DefaultObjective) is { } objective && !Parameters.ContainsKey("objective"))
            {
                yield return $"objective={objective.ToXGBoostName()}";
            }

            foreach ((string name, string value) in Parameters.Where(pair => IsBoosters(pair.Key)))
            {
                yield return $"{name}={value}";
            }
        }
    }

    /// <summary>Sets the rounds of boosting. By default, 100.</summary>
    public TSelf SetNumRound(int value) => Self.Set(BoostingParams.NumRound.Name, value);

    /// <summary>
    /// Fits automatically: Kindling chooses the rounds, and every parameter that is not set. Null restores plain
    /// boosting.
    /// </summary>
    public TSelf SetEffort(Effort? value) => Self.Set(BoostingParams.Effort.Name, value);

    /// <summary>
    /// Sets a Boolean column, true in the rows that are scored after each round and not fitted. An automatic fit makes
    /// its choices on them.
    /// </summary>
    public TSelf SetValidationIndicatorCol(string value) => Self.Set(BoostingParams.ValidationIndicatorCol.Name, value);

    /// <summary>Sets a column of numbers, dates or timestamps. An automatic fit holds out the latest rows.</summary>
    public TSelf SetTimeCol(string value) => Self.Set(BoostingParams.TimeCol.Name, value);

    /// <summary>
    /// Stops once the last metric of the validation rows has not improved for this many rounds. In an automatic fit,
    /// it stops each candidate.
    /// </summary>
    public TSelf SetEarlyStoppingRounds(int value) => Self.Set(BoostingParams.EarlyStoppingRounds.Name, value);

    /// <inheritdoc cref="TreeModel{TSelf}.SetBaseMarginCol"/>
    public TSelf SetBaseMarginCol(string value) => Self.Set(Params.BaseMarginCol.Name, value);

    /// <summary>Names the elements of the array or vector that holds the features.</summary>
    public TSelf SetFeatureNames(params IEnumerable<string> value) => Self.Set(BoostingParams.FeatureNames.Name, value);

    /// <summary>Marks with "c" each numeric feature that is categorical, and with "q" each other.</summary>
    public TSelf SetFeatureTypes(params IEnumerable<string> value) => Self.Set(BoostingParams.FeatureTypes.Name, value);

    /// <summary>Sets a model to add rounds to, which is not changed. Null starts afresh.</summary>
    public TSelf SetInitialModel(Booster? value)
    {
        InitialModel = value is null ? null : new Booster(value.Model);
        return Self;
    }

    internal override void Write(FolderWriter folder)
    {
        folder.Metadata[InitialFolder] = InitialModel is not null;
        if (InitialModel is not null)
        {
            folder.AddBooster(InitialFolder, InitialModel);
        }
    }

    internal override void Read(FolderReader folder) =>
        InitialModel = folder.Metadata[InitialFolder].Parse(Syntax.Flag) ? folder.Booster(InitialFolder) : null;

    private protected abstract bool Suits(Objective objective);

    private protected override TrainTask Complete(TrainTask task, FrameSchema input)
    {
        IReadOnlyList<string> types = Get(BoostingParams.FeatureTypes);
        IEnumerable<int> categorical = Enumerable.Range(0, types.Count).Where(feature => types[feature] == "c");
        task = task with
        {
            Features = task.Features with
            {
                ElementNames = Get(BoostingParams.FeatureNames) is [_, ..] names ? names : null,
                Categorical = [.. task.Features.Categorical.Union(categorical)],
            },
            Group = task.Group ?? Remembered(input).Group,
            BaseMargins = task.BaseMargins is []
                ? RememberedColumns.BaseMargins(this, input, InitialModel)
                : task.BaseMargins,
            ValidationIndicator = this.Optional(BoostingParams.ValidationIndicatorCol, input, ColumnKind.Boolean),
            Time = this.Optional(BoostingParams.TimeCol, input, ColumnKind.Number, ColumnKind.Time),
            Parameters = [.. task.Parameters, .. Assignments],
            Rounds = Get(BoostingParams.NumRound),
            Effort = Get(BoostingParams.Effort),
            EarlyStoppingRounds = Get(BoostingParams.EarlyStoppingRounds) is > 0 and int rounds ? rounds : null,
            ScoresTraining = true,
        };
        CheckTraining(task);
        CheckFeatures(task.Features, input.IsKnown && !this.Features(input, takesText: true)[0].IsList());
        return task;
    }

    private bool IsBoosters(string name) => BoostingParams.Booster.Contains(Find(name));

    private void CheckTraining(TrainTask task)
    {
        BoosterOptions options = Options;
        if (task.Effort is not null)
        {
            CheckAutomatic(task, options);
        }
        else if (task.Time is not null)
        {
            throw new ArgumentException("The parameter timeCol needs effort: plain boosting holds out no rows.");
        }
        else if (task is { EarlyStoppingRounds: not null, ValidationIndicator: null })
        {
            throw new ArgumentException("The parameter earlyStoppingRounds needs validationIndicatorCol.");
        }

        if (task.Group is not null && Get(Params.KeepPartitions))
        {
            throw new ArgumentException("With a group, keepPartitions is refused: its rows must be brought together.");
        }

        if (task.Parameters.Any(assignment => assignment.StartsWith("objective=", StringComparison.Ordinal)))
        {
            if (!Suits(options.Objective))
            {
                IEnumerable<string> suited = ObjectiveTable.All.Where(row => Suits(row.Kind)).Select(row => row.Name);
                throw new ArgumentException(
                    $"The objective is {options.Objective.ToXGBoostName()}, but a {GetType().Name} takes one of "
                    + $"{string.Join(", ", suited)}.");
            }

            // Training resolves the objective in this way, so a parameter that is lacking or at odds fails now.
            TrainingObjective.Resolve(options, labelWidth: 1, InitialModel?.Model.Objective);
        }
    }

    private void CheckAutomatic(TrainTask task, BoosterOptions options)
    {
        if (task is { Time: not null, ValidationIndicator: not null })
        {
            throw new ArgumentException(
                "The parameters timeCol and validationIndicatorCol each decide which rows are held out, so set one.");
        }

        string? conflict =
            IsSet(BoostingParams.NumRound) ? "numRound: an automatic fit chooses the rounds"
            : InitialModel is not null ? "an initial model: an automatic fit starts afresh"
            : options.HasDropout
                ? "rate_drop or one_drop: dropout changes earlier trees, so no round can be found to be the best"
            : null;
        if (conflict is not null)
        {
            throw new ArgumentException($"The parameter effort cannot go with {conflict}. Leave out one of them.");
        }
    }

    // Only the workers learn the width of an array or a vector, unless its elements have names.
    private void CheckFeatures(FeatureColumns features, bool areColumns)
    {
        if (features.ElementNames is not null && areColumns)
        {
            throw new ArgumentException("The parameter featureNames is for an array or a vector: columns have names.");
        }

        if ((areColumns ? features.Names : features.ElementNames) is not { } names)
        {
            return;
        }

        if (Get(BoostingParams.FeatureTypes).Count is > 0 and int types && types != names.Count)
        {
            throw new ArgumentException(Invariant($"featureTypes has {types} values for {names.Count} features."));
        }

        TreeOptions.Check(
            BoosterOptions.Parse(Assignments), new FeatureSchema { Count = names.Count, Names = [.. names] });
    }
}
