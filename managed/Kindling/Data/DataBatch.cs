using static System.FormattableString;

namespace Kindling;

/// <summary>
/// Consecutive rows of a stream. It borrows its memory, until the stream is asked for the next batch.
/// </summary>
public sealed record DataBatch
{
    internal DataBatch(Block block, ReadOnlyMemory<float> labels) => (Block, Labels) = (block, labels);

    /// <summary>A weight for each row.</summary>
    public ReadOnlyMemory<float> Weights { get; init; }

    /// <summary>A starting margin for each row and output.</summary>
    public ReadOnlyMemory<float> BaseMargins { get; init; }

    /// <summary>The query of each row. A query's rows must be adjacent, and may run on into the next batch.</summary>
    public ReadOnlyMemory<long> GroupIds { get; init; }

    internal Block Block { get; }

    internal ReadOnlyMemory<float> Labels { get; }

    /// <summary>The labels of a table, before they were rounded.</summary>
    internal ReadOnlyMemory<double> UnroundedLabels { get; init; }

    /// <summary>Borrows a row-major table, as <see cref="DMatrix.FromDense"/> does.</summary>
    public static DataBatch FromDense(
        ReadOnlyMemory<float> values, int rows, int columns, ReadOnlyMemory<float> labels = default)
    {
        DenseBlock.CheckShape(values.Length, rows, columns);
        return new DataBatch(new DenseBlock(values, rows, columns), labels);
    }

    /// <summary>Borrows compressed sparse rows, as <see cref="DMatrix.FromCsr"/> does.</summary>
    public static DataBatch FromCsr(
        ReadOnlyMemory<long> rowOffsets,
        ReadOnlyMemory<int> columnIndices,
        ReadOnlyMemory<float> values,
        int columns,
        ReadOnlyMemory<float> labels = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        if (rowOffsets.IsEmpty)
        {
            throw new DataValidationException("There are no row offsets, but there must be one more than rows.");
        }

        if (columnIndices.Length != values.Length)
        {
            throw new DataValidationException(
                Invariant($"There are {values.Length} values, but {columnIndices.Length} column indices."));
        }

        return new DataBatch(new SparseBlock(rowOffsets, columnIndices, values, columns), labels);
    }
}
