namespace Kindling.Spark;

/// <summary>Makes one frame from another. Every model is one.</summary>
public abstract class Transformer : PipelineStage
{
    private protected Transformer()
    {
    }

    /// <summary>The order of the classes in the vectors that it adds, if it is or ends in a classifier.</summary>
    internal virtual IReadOnlyList<string>? ClassOrder => null;

    /// <summary>Describes the new frame. Spark computes it when its rows are asked for.</summary>
    /// <typeparam name="TFrame">The front end's type of frame.</typeparam>
    /// <param name="frame">The rows. A model keeps all their columns, and adds its own.</param>
    /// <param name="cancellationToken">Stops the calls to Spark that describe the frame and upload the model.</param>
    /// <exception cref="ArgumentException">A column or its type is wrong.</exception>
    public TFrame Transform<TFrame>(TFrame frame, CancellationToken cancellationToken = default)
        where TFrame : Frame
    {
        ArgumentNullException.ThrowIfNull(frame);
        cancellationToken.ThrowIfCancellationRequested();
        return (TFrame)Apply(frame, cancellationToken);
    }

    internal abstract Frame Apply(Frame frame, CancellationToken cancellationToken);

    // Only Spark can tell what an arbitrary step makes of a frame, and only of one that exists.
    internal override FrameSchema Check(FrameSchema input, CancellationToken cancellationToken) =>
        input.Frame is { } frame
            ? FrameSchema.Of(Apply(frame, cancellationToken), cancellationToken)
            : FrameSchema.Unknown;
}

/// <summary>A transformer that can be loaded.</summary>
/// <typeparam name="TSelf">Its own type, which its setters return.</typeparam>
public abstract class Transformer<TSelf> : Transformer
    where TSelf : Transformer<TSelf>
{
    private protected Transformer()
    {
    }

    private protected TSelf Self => (TSelf)this;

    /// <summary>Reads a folder that <see cref="Component.Save"/> or XGBoost's PySpark package wrote.</summary>
    /// <param name="session">Reads the folder.</param>
    /// <param name="path">Any path that Spark can read.</param>
    /// <param name="functions">The function stages inside it, of which a folder holds only the names.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="DirectoryNotFoundException">Nothing is saved there, or its save did not finish.</exception>
    /// <exception cref="ModelFormatException">The folder is damaged, too new, or of another class.</exception>
    public static TSelf Load(
        Session session,
        string path,
        IEnumerable<FunctionTransformer>? functions = null,
        CancellationToken cancellationToken = default) =>
        FolderReader.Load<TSelf>(session, path, functions, cancellationToken);
}
