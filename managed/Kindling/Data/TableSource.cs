using Apache.Arrow;

namespace Kindling;

/// <summary>What data from a table has that arrays lack: typed values, and columns beyond its features.</summary>
/// <param name="Batches">The rows.</param>
/// <param name="Options">What they were read with.</param>
internal sealed record TableSource(IEnumerable<RecordBatch> Batches, DMatrixOptions Options)
{
    /// <summary>Whether the caller listed the features, and so gave their order a meaning.</summary>
    public required bool HasListedFeatures { get; init; }

    /// <summary>The features that may be identifiers.</summary>
    public required IReadOnlySet<int> Candidates { get; init; }

    /// <summary>The columns that are no target, and so may be one that a model remembers.</summary>
    public required string[] SpareColumns { get; init; }

    /// <summary>The columns that its source had, and that were not copied.</summary>
    public required IReadOnlyList<string> UnreadColumns { get; init; }

    /// <summary>Reads some of the spare columns as targets.</summary>
    public Targets ReadTargets(ArrowColumns parts) =>
        DataLoader.LoadTargets(Batches, parts, new DMatrixOptions { Describe = Options.Describe });
}
