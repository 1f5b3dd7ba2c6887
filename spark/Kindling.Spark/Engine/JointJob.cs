using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>A task whose workers run together, and where their rows come from.</summary>
/// <param name="Task">What each worker does.</param>
/// <param name="Columns">The frame's columns that the task reads, which it knows as c0, c1 and so on.</param>
internal sealed record JointJob(JointTask Task, IReadOnlyList<string> Columns)
{
    /// <summary>How many workers share the rows in the fixed order. Null gives each partition a worker.</summary>
    public int? Workers { get; init; } = 1;

    /// <summary>The position in <see cref="Columns"/> of a column whose equal values must stay adjacent.</summary>
    public int? Group { get; init; }

    /// <summary>Whether each worker needs a GPU of its own.</summary>
    public bool UsesGpus { get; init; }

    /// <summary>A model file that the task opens, or nothing.</summary>
    public ReadOnlyMemory<byte> Model { get; init; }
}
