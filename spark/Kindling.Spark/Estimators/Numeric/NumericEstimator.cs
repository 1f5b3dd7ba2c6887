using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>An estimator whose features are all numbers, none missing: k-means, PCA or linear regression.</summary>
/// <typeparam name="TSelf">The estimator's own type, which its setters return.</typeparam>
/// <typeparam name="TModel">The type of its model.</typeparam>
public abstract class NumericEstimator<TSelf, TModel> : FeatureEstimator<TSelf, TModel>
    where TSelf : NumericEstimator<TSelf, TModel>
    where TModel : FeatureModel<TModel>
{
    private protected NumericEstimator()
    {
    }

    private protected override IEnumerable<Param> Definitions =>
        [.. base.Definitions, Params.WeightCol, Output.Parameter, .. Algorithm];

    /// <summary>The parameters that go to the workers as they are.</summary>
    private protected abstract IReadOnlyList<Param> Algorithm { get; }

    private protected abstract NumericOutput Output { get; }

    /// <summary>Sets a column of weights.</summary>
    public TSelf SetWeightCol(string value) => Self.Set(Params.WeightCol.Name, value);

    internal sealed override Transformer Learn(Frame frame, CancellationToken cancellationToken)
    {
        NumericFitResult result = NumericFitResult.Read(
            Job(Plan(FrameSchema.Of(frame, cancellationToken))).Run(frame, cancellationToken));
        Array.ForEach(result.Warnings, warning => frame.Session.Logger?.WorkerWarned(warning));
        return Create(result.Model).FittedWith(Parameters);
    }

    /// <summary>Checks the estimator's own columns and parameters, and gives its task.</summary>
    private protected abstract NumericFitTask Plan(FeatureColumns features, FrameSchema input);

    private protected abstract TModel Create(NumericModel model);

    private protected sealed override IEnumerable<ScoreColumn> Outputs(FrameSchema input)
    {
        Plan(input);
        return Output.Of(this);
    }

    private NumericFitTask Plan(FrameSchema input) =>
        Plan(this.Features(input, takesText: false, model: null), input) with
        {
            Weight = this.Optional(Params.WeightCol, input, ColumnKind.Number),
            Parameters = Algorithm.Where(IsSet).ToDictionary(known => known.Name, known => Parameters[known.Name]),
            UsesGpu = UsesGpus,
        };
}
