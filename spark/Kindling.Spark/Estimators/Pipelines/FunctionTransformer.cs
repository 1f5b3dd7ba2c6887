namespace Kindling.Spark;

/// <summary>A stage that is any function of a frame.</summary>
/// <remarks>Code cannot be saved, so a folder holds only the stage's name, and <c>Load</c> takes the stage.</remarks>
public sealed class FunctionTransformer : Transformer
{
    private readonly Func<Frame, Frame> _function;

    private FunctionTransformer(string name, Func<Frame, Frame> function) => (Name, _function) = (name, function);

    /// <summary>What a saved folder knows it by.</summary>
    public string Name { get; }

    /// <summary>Makes a stage of a function, which runs on the driver and is called more than once in a fit.</summary>
    /// <typeparam name="TFrame">The front end's type of frame.</typeparam>
    /// <param name="name">What a saved folder knows it by.</param>
    /// <param name="function">Describes the new frame.</param>
    public static FunctionTransformer Create<TFrame>(string name, Func<TFrame, TFrame> function)
        where TFrame : Frame
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(function);
        return new FunctionTransformer(name, frame => frame is TFrame own
            ? function(own) ?? throw new InvalidOperationException($"The stage '{name}' returned no frame.")
            : throw new ArgumentException($"The stage '{name}' takes a {typeof(TFrame)}, not a {frame.GetType()}."));
    }

    internal override Frame Apply(Frame frame, CancellationToken cancellationToken) => _function(frame);

    internal override void Write(FolderWriter folder) => folder.AddFunction(Name, _function);
}
