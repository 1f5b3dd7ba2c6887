using Apache.Arrow;

namespace Kindling.Data.Arrow;

/// <summary>A format that a library reads into Arrow batches.</summary>
internal interface IBatchFile
{
    (Schema Schema, bool IsEmpty) Describe();

    long CountRows();

    /// <summary>Each batch is valid until the next is asked for.</summary>
    /// <param name="fields">The fields to read, ascending.</param>
    /// <param name="firstRow">Rows before this one, counted from zero, may be left out.</param>
    /// <param name="batchRows">The rows to put in a batch, where the file does not decide.</param>
    IEnumerable<Batch> Read(int[] fields, long firstRow, int batchRows);
}

internal sealed record Batch(long FirstRow, int Length, IArrowArray[] Arrays);
