namespace Kindling.Spark;

/// <summary>A step of a <see cref="Pipeline"/>: an <see cref="Estimator"/> or a <see cref="Transformer"/>.</summary>
public abstract class PipelineStage : Component
{
    private protected PipelineStage()
    {
    }

    /// <summary>Throws if a column or parameter is wrong. No job starts.</summary>
    /// <returns>What it, or the model that it fits, makes of such a frame.</returns>
    internal abstract FrameSchema Check(FrameSchema input, CancellationToken cancellationToken);
}
