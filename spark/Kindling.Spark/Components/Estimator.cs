namespace Kindling.Spark;

/// <summary>Learns a model from a frame.</summary>
public abstract class Estimator : PipelineStage
{
    private protected Estimator()
    {
    }

    /// <summary>The column whose equal values belong together, and so must not be split between folds.</summary>
    internal virtual string? Group => null;

    /// <summary>How many tuners are fitting it. Only the copies that they make have more than 0.</summary>
    internal int TuningDepth { get; set; }

    /// <summary>Trains on the cluster, and waits for the model.</summary>
    /// <param name="frame">The rows to learn from.</param>
    /// <param name="cancellationToken">Cancels the running job.</param>
    /// <exception cref="ArgumentException">A column, its type or a parameter is wrong. No job has started.</exception>
    /// <exception cref="DataValidationException">The frame has no rows.</exception>
    public Transformer Fit(Frame frame, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(frame);
        cancellationToken.ThrowIfCancellationRequested();
        Check(FrameSchema.Of(frame, cancellationToken), cancellationToken);
        WarnOfIgnored(frame.Session.Logger);
        return Learn(frame, cancellationToken);
    }

    /// <summary>Fits a frame that <see cref="PipelineStage.Check"/> has passed, as far as it was known.</summary>
    internal abstract Transformer Learn(Frame frame, CancellationToken cancellationToken);
}

/// <summary>An estimator that knows the type of its model.</summary>
/// <typeparam name="TSelf">The estimator's own type, which its setters return.</typeparam>
/// <typeparam name="TModel">The type of its model.</typeparam>
public abstract class Estimator<TSelf, TModel> : Estimator
    where TSelf : Estimator<TSelf, TModel>
    where TModel : Transformer
{
    private protected Estimator()
    {
    }

    private protected TSelf Self => (TSelf)this;

    /// <inheritdoc cref="Transformer{TSelf}.Load"/>
    public static TSelf Load(
        Session session,
        string path,
        IEnumerable<FunctionTransformer>? functions = null,
        CancellationToken cancellationToken = default) =>
        FolderReader.Load<TSelf>(session, path, functions, cancellationToken);

    /// <inheritdoc cref="Estimator.Fit"/>
    public new TModel Fit(Frame frame, CancellationToken cancellationToken = default) =>
        (TModel)base.Fit(frame, cancellationToken);
}
