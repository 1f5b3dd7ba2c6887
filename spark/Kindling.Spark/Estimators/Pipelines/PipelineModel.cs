namespace Kindling.Spark;

/// <summary>A fitted <see cref="Pipeline"/>, in which each estimator has become its model.</summary>
public sealed class PipelineModel : Transformer<PipelineModel>
{
    internal PipelineModel(IEnumerable<Transformer> stages) => Stages = stages.ToArray().AsReadOnly();

    /// <summary>The stages, in order.</summary>
    public IReadOnlyList<Transformer> Stages { get; }

    internal override IReadOnlyList<string>? ClassOrder =>
        Stages.Select(stage => stage.ClassOrder).LastOrDefault(classes => classes is not null);

    internal override FrameSchema Check(FrameSchema input, CancellationToken cancellationToken) =>
        Stages.Aggregate(input, (outline, stage) => stage.Check(outline, cancellationToken));

    internal override Frame Apply(Frame frame, CancellationToken cancellationToken) =>
        Stages.Aggregate(frame, (rows, stage) => stage.Apply(rows, cancellationToken));

    internal override void Write(FolderWriter folder) => folder.AddChildren("stages", Stages);
}
