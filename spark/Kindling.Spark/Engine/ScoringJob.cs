using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>A task that answers each row, and so adds columns to a frame.</summary>
/// <param name="Task">What each worker does. It names the columns that it adds.</param>
/// <param name="Columns">The frame's columns that the task reads, which it knows as c0, c1 and so on.</param>
/// <param name="Model">The model file that the task opens.</param>
internal sealed record ScoringJob(ScoringTask Task, IReadOnlyList<string> Columns, ReadOnlyMemory<byte> Model)
{
    /// <summary>Whether the workers need the CUDA build.</summary>
    public bool UsesGpus { get; init; }
}
