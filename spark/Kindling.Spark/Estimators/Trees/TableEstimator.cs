using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>The tool's estimator, whose labels decide the task as they do for a file.</summary>
internal sealed class TableEstimator : BoostingEstimator<TableEstimator, RegressorModel>
{
    /// <summary>The part that each column plays. The features are listed only if somebody chose them.</summary>
    public ArrowColumns Parts { get; set; } = new();

    /// <inheritdoc cref="FeatureColumns.Untyped"/>
    public IReadOnlyList<string> Untyped { get; set; } = [];

    /// <summary>The objective that is set or inherited, or null if the labels decide.</summary>
    public Objective? KnownObjective =>
        Parameters.ContainsKey("objective") ? Options.Objective : InitialModel?.Objective;

    private protected override LabelUse LabelUse => LabelUse.Inferred;

    /// <summary>Gives a model with the history that the tool would keep.</summary>
    public TrainResult Train(Frame frame, CancellationToken cancellationToken)
    {
        WarnOfIgnored(frame.Session.Logger);
        TrainResult result = Train(frame, positiveClass: null, cancellationToken);
        return result with { Booster = TrainedTrees.Of(result.Booster, predictsText: false).Booster };
    }

    private protected override bool Suits(Objective objective) => true;

    private protected override FrameColumn[] Labels(FrameSchema input) =>
        [.. Parts.Labels.Select(name => input.Require(Params.LabelCol, name, [.. Inputs.Classes, .. Inputs.Lists]))];

    private protected override TrainTask Complete(TrainTask task, FrameSchema input)
    {
        IReadOnlyList<string> names = task.Features.Names;
        bool IsCategorical(int feature) => Parts.Categorical.Contains(names[feature]);

        FeatureColumns features = task.Features with
        {
            NamesElements = InitialModel is null,
            Categorical = [.. Enumerable.Range(0, names.Count).Where(IsCategorical)],
            AreDefault = Parts.Features is null,
            Untyped = Untyped,
        };
        return base.Complete(
            task with
            {
                Features = features,
                Weight = Parts.Weight ?? task.Weight,
                Group = Parts.Group,
                BaseMargins = Parts.BaseMargins,
            },
            input);
    }

    private protected override RegressorModel Create(TrainedTrees trees) => new(trees);
}
