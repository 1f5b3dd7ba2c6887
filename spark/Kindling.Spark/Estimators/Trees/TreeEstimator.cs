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

    ColumnKind ITreeEstimator.Check(FrameSchema input)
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
    private protected abstract TrainTask Complete(TrainTask task, FrameSchema input);

    private protected abstract TModel Create(TrainedTrees trees);

    private protected virtual ColumnKind PredictionKind(FrameSchema input) =>
        Labels(input) is [{ Kind: ColumnKind.Text }] ? ColumnKind.Text : ColumnKind.Number;

    /// <summary>The label that is set. Failing that, the default if it exists, or else the initial model's.</summary>
    private protected virtual FrameColumn[] Labels(FrameSchema input)
    {
        bool isGiven = IsSet(Params.LabelCol) || input.Columns.Any(column => column.Name == Get(Params.LabelCol));
        return (isGiven ? [] : Remembered(input).Labels) switch
        {
            [] => [this.Required(Params.LabelCol, input, LabelKinds)],
            [string only] => [input.Require(Params.LabelCol, only, LabelKinds)],
            var several => [.. several.Select(name => input.Require(Params.LabelCol, name, Inputs.Numbers))],
        };
    }

    /// <summary>The columns of the frame that the initial model was trained with.</summary>
    private protected ArrowColumns Remembered(FrameSchema input) => InitialModel is { } model
        ? RememberedColumns.Complete(new ArrowColumns(), model.Schema, input.Columns, isScored: true)
        : new ArrowColumns();

    /// <summary>Runs the training job, and passes on its warnings.</summary>
    private protected TrainResult Train(Frame frame, string? positiveClass, CancellationToken cancellationToken)
    {
        TrainTask task = Plan(FrameSchema.Of(frame, cancellationToken)) with { PositiveClass = positiveClass };
        JointJob job = Job(task, task.Group) with { Model = InitialModel?.ToBytes() };
        TrainResult result = TrainResult.Read(job.Run(frame, cancellationToken));
        Array.ForEach(result.Notes.Warnings, warning => frame.Session.Logger?.WorkerWarned(warning));
        return result;
    }

    private protected sealed override IEnumerable<ScoreColumn> Outputs(FrameSchema input)
    {
        Plan(input);
        return TreeColumns.Outputs(this, PredictionKind(input));
    }

    private TrainTask Plan(FrameSchema input)
    {
        // A seed that was not set must not replace the initial model's, nor be kept in the new one.
        string[] seed = Parameters.TryGetValue(Params.Seed.Name, out string? value) ? [$"seed={value}"] : [];
        var task = new TrainTask
        {
            Features = TreeColumns.Features(this, input, InitialModel),
            Labels = [.. Labels(input).Select(label => label.Name)],
            LabelUse = LabelUse,
            Weight = IsSet(Params.WeightCol)
                ? this.Optional(Params.WeightCol, input, ColumnKind.Number)
                : Remembered(input).Weight,
            Parameters = [.. seed, UsesGpus ? "device=cuda" : "device=cpu"],
            Rounds = 1,
        };
        return task.Labels.Intersect(task.Features.Names).FirstOrDefault() is { } leak
            ? throw new ArgumentException($"The column '{leak}' is the label, so it cannot be a feature too.")
            : Complete(task, input);
    }

    private TModel Learn(Frame frame, string? positiveClass, CancellationToken cancellationToken)
    {
        FrameSchema input = FrameSchema.Of(frame, cancellationToken);
        TrainResult result = Train(frame, positiveClass, cancellationToken);
        bool predictsText = positiveClass is null && PredictionKind(input) == ColumnKind.Text;
        return Create(TrainedTrees.Of(result.Booster, predictsText)).FittedWith(Parameters);
    }
}

/// <summary>What <see cref="OneVsRest"/> needs of its classifier, whatever its type.</summary>
internal interface ITreeEstimator
{
    /// <summary>Checks the columns and parameters, and gives the kind of the prediction.</summary>
    ColumnKind Check(FrameSchema input);

    string[] FindClasses(Frame frame, CancellationToken cancellationToken);

    /// <summary>Fits a model of one class against all the others.</summary>
    Transformer Learn(Frame frame, string positiveClass, CancellationToken cancellationToken);
}
