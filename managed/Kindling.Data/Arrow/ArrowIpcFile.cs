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
        using RecordBatch? first = reader.ReadNextRecordBatch();
        return (reader.Schema ?? throw new InvalidDataException("It has no schema."), first is null);
    }

    public long CountRows() => Read([], 0, 0).Sum(batch => (long)batch.Length);

    public IEnumerable<Batch> Read(int[] fields, long firstRow, int batchRows)
    {
        using ArrowStreamReader reader = Open();
        for (long row = 0; reader.ReadNextRecordBatch() is { } batch; row += batch.Length)
        {
            // Batches share their dictionaries, so they are left to the collector and not disposed.
            if (row + batch.Length > firstRow)
            {
                yield return new Batch(row, batch.Length, [.. fields.Select(field => batch.Column(field))]);
            }
        }
    }

    private ArrowStreamReader Open() => source.IsArrowFile
        ? new ArrowFileReader(source.OpenSeekable(), new CompressionCodecFactory())
        : new ArrowStreamReader(source.Open(), new CompressionCodecFactory());
}
