namespace Kindling.Spark;

/// <summary>Stages that are fitted in turn, each to what those before it make of the frame.</summary>
public sealed class Pipeline : Estimator<Pipeline, PipelineModel>
{
    /// <summary>The stages, in order.</summary>
    public IReadOnlyList<PipelineStage> Stages { get; private set; } = [];

    internal override IEnumerable<Component> Children => Stages;

    internal override string? Group =>
        Stages.OfType<Estimator>().Select(stage => stage.Group).LastOrDefault(group => group is not null);

    /// <summary>Sets the stages, in order.</summary>
    public Pipeline SetStages(params IEnumerable<PipelineStage> stages)
    {
        ArgumentNullException.ThrowIfNull(stages);
        Stages = stages.Select(Adopt).ToArray().AsReadOnly();
        return this;
    }

    internal override FrameSchema Check(FrameSchema input, CancellationToken cancellationToken) =>
        Stages.Aggregate(input, (outline, stage) => stage.Check(outline, cancellationToken));

    internal override Transformer Learn(Frame frame, CancellationToken cancellationToken)
    {
        List<Transformer> fitted = [];
        int applied = 0;
        foreach (PipelineStage stage in Stages)
        {
            if (stage is not Estimator estimator)
            {
                fitted.Add((Transformer)stage.Copy(ParamMap.Empty));
                continue;
            }

            // A stage is applied only when a later one learns from its result.
            for (; applied < fitted.Count; applied++)
            {
                frame = fitted[applied].Apply(frame, cancellationToken);
            }

            // What SQL or a function makes of an earlier model's output can be checked only now.
            estimator.Check(FrameSchema.Of(frame, cancellationToken), cancellationToken);
            fitted.Add(estimator.Learn(frame, cancellationToken));
        }

        return new PipelineModel(fitted);
    }

    internal override Component Copy(ParamMap map) =>
        ((Pipeline)base.Copy(map)).SetStages(Stages.Select(stage => (PipelineStage)stage.Copy(map)));

    internal override void Write(FolderWriter folder) => folder.AddChildren("stages", Stages);

    internal override void Read(FolderReader folder) => SetStages(folder.Children<PipelineStage>("stages"));
}
