using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Kindling.Data.Sources;

namespace Kindling.Data.Arrow;

/// <summary>Arrow's file format, which Feather is, or its stream format.</summary>
internal sealed class ArrowIpcFile(Source source) : IBatchFile
{
    public (Schema Schema, bool IsEmpty) Describe()
    {
        using ArrowStreamReader reader = Open();
        return (reader.Schema ?? throw new InvalidDataException("It has no schema."), !Read([], 0, 0).Any());
    }

    public long CountRows() => Read([], 0, 0).Sum(batch => (long)batch.Length);

    public IEnumerable<Batch> Read(int[] fields, long firstRow, int batchRows)
    {
        using ArrowStreamReader reader = Open();
        (long row, int batches) = (0, 0);
        for (; reader.ReadNextRecordBatch() is { } batch; row += batch.Length, batches++)
        {
            if (batch.Arrays.Any(each => each.Length != batch.Length))
            {
                throw new InvalidDataException($"Batch {batches + 1} does not have the rows that it declares.");
            }

            // Batches share their dictionaries, so they are left to the collector and not disposed.
            if (row + batch.Length > firstRow)
            {
                yield return new Batch(row, batch.Length, [.. fields.Select(field => batch.Column(field))]);
            }
        }

        // The reader takes a batch that was overwritten with zeros for the end.
        if (reader is ArrowFileReader file && batches != file.RecordBatchCountAsync().AsTask().GetAwaiter().GetResult())
        {
            throw new InvalidDataException($"Batch {batches + 1} is missing.");
        }
    }

    private ArrowStreamReader Open()
    {
        Stream bytes = source.IsArrowFile ? source.OpenSeekable() : source.Open();
        var allocator = new BoundedAllocator(bytes.CanSeek ? bytes.Length : null);
        return source.IsArrowFile
            ? new ArrowFileReader(bytes, allocator, new CompressionCodecFactory())
            : new ArrowStreamReader(bytes, allocator, new CompressionCodecFactory(), leaveOpen: false);
    }
}
