using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>An estimator of trees: boosted ones, or a random forest.</summary>
/// <typeparam name="TSelf">The estimator's own type, which its setters return.</typeparam>
/// <typeparam name="TModel">The type of its model.</typeparam>
public abstract class TreeEstimator<TSelf, TModel> : FeatureEstimator<TSelf, TModel>, ITreeEstimator
    where TSelf : TreeEstimator<TSelf, TModel>
    where TModel : TreeModel<TModel>
{
    private protected TreeEstimator()
    {
    }

    private protected override IEnumerable<Param> Definitions =>
    [
        .. base.Definitions, Params.LabelCol, Params.WeightCol, Params.PredictionCol, Params.LeafPredictionCol,
        Params.ContribPredictionCol, Params.Missing, Params.Seed,
    ];

    private protected virtual LabelUse LabelUse => LabelUse.Number;

    private protected virtual ColumnKind[] LabelKinds => LabelUse == LabelUse.Number ? Inputs.Numbers : Inputs.Classes;

    /// <summary>The model that training adds to.</summary>
    private protected Booster? InitialModel { get; set; }

    /// <summary>Sets the column to predict. By default, "label".</summary>
    public TSelf SetLabelCol(string value) => Self.Set(Params.LabelCol.Name, value);

    /// <summary>Sets a column of weights. A ranker's must be equal within each group.</summary>
    public TSelf SetWeightCol(string value) => Self.Set(Params.WeightCol.Name, value);

    /// <inheritdoc cref="TreeModel{TSelf}.SetPredictionCol"/>
    public TSelf SetPredictionCol(string value) => Self.Set(Params.PredictionCol.Name, value);

    /// <inheritdoc cref="TreeModel{TSelf}.SetLeafPredictionCol"/>
    public TSelf SetLeafPredictionCol(string value) => Self.Set(Params.LeafPredictionCol.Name, value);

    /// <inheritdoc cref="TreeModel{TSelf}.SetContribPredictionCol"/>
    public TSelf SetContribPredictionCol(string value) => Self.Set(Params.ContribPredictionCol.Name, value);

    /// <inheritdoc cref="TreeModel{TSelf}.SetMissing"/>
    public TSelf SetMissing(float value) => Self.Set(Params.Missing.Name, value);

    /// <inheritdoc cref="BoosterOptions.Seed"/>
    public TSelf SetSeed(long value) => Self.Set(Params.Seed.Name, value);

    ColumnKind ITreeEstimator.Check(Outline input)
    {
        Check(input, CancellationToken.None);
        return InitialModel is null
            ? PredictionKind(input)
            : throw new ArgumentException("OneVsRest fits a new model for each class, so it takes no initial model.");
    }

    string[] ITreeEstimator.FindClasses(Frame frame, CancellationToken cancellationToken) => ClassesTask.Read(
        (Job(new ClassesTask(Get(Params.LabelCol))) with { UsesGpus = false }).Run(frame, cancellationToken));

    Transformer ITreeEstimator.Learn(Frame frame, string positiveClass, CancellationToken cancellationToken) =>
        Learn(frame, positiveClass, cancellationToken);

    internal sealed override Transformer Learn(Frame frame, CancellationToken cancellationToken) =>
        Learn(frame, positiveClass: null, cancellationToken);

    /// <summary>Checks the estimator's own columns and parameters, and adds them to a task.</summary>
    private protected abstract TrainTask Complete(TrainTask task, Outline input);

    private protected abstract TModel Create(TrainedTrees trees);

    private protected virtual ColumnKind PredictionKind(Outline input) =>
        this.Required(Params.LabelCol, input, LabelKinds).Kind == ColumnKind.Text ? ColumnKind.Text : ColumnKind.Number;

    private protected sealed override IEnumerable<ScoreColumn> Outputs(Outline input)
    {
        Plan(input);
        return TreeColumns.Outputs(this, PredictionKind(input));
    }

    private TrainTask Plan(Outline input)
    {
        // A seed that was not set must not replace the initial model's, nor be kept in the new one.
        string[] seed = Parameters.TryGetValue(Params.Seed.Name, out string? value) ? [$"seed={value}"] : [];
        var task = new TrainTask
        {
            Features = TreeColumns.Features(this, input, InitialModel),
            Label = this.Required(Params.LabelCol, input, LabelKinds).Name,
            LabelUse = LabelUse,
            Weight = this.Optional(Params.WeightCol, input, ColumnKind.Number),
            Parameters = [.. seed, UsesGpus ? "device=cuda" : "device=cpu"],
            Rounds = 1,
        };
        return task.Features.Names.Contains(task.Label)
            ? throw new ArgumentException($"The column '{task.Label}' is the label, so it cannot be a feature too.")
            : Complete(task, input);
    }

    private TModel Learn(Frame frame, string? positiveClass, CancellationToken cancellationToken)
    {
        Outline input = Outline.Of(frame, cancellationToken);
        TrainTask task = Plan(input) with { PositiveClass = positiveClass };
        TrainResult result = TrainResult.Read(
            (Job(task) with { Model = InitialModel?.ToBytes() }).Run(frame, cancellationToken));
        Array.ForEach(result.Warnings, warning => frame.Session.Logger?.WorkerWarned(warning));
        bool predictsText = positiveClass is null && PredictionKind(input) == ColumnKind.Text;
        return Create(TrainedTrees.Of(result.Booster, predictsText)).FittedWith(Parameters);
    }
}

/// <summary>What <see cref="OneVsRest"/> needs of its classifier, whatever its type.</summary>
internal interface ITreeEstimator
{
    /// <summary>Checks the columns and parameters, and gives the kind of the prediction.</summary>
    ColumnKind Check(Outline input);

    string[] FindClasses(Frame frame, CancellationToken cancellationToken);

    /// <summary>Fits a model of one class against all the others.</summary>
    Transformer Learn(Frame frame, string positiveClass, CancellationToken cancellationToken);
}
