using Apache.Arrow;
using Apache.Arrow.Ipc;
using Kindling.Data.Sources;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace Kindling.Data.Arrow;

/// <summary>Reads only the columns and the row groups that are asked for.</summary>
internal sealed class ParquetFile(Source source) : IBatchFile
{
    public (Schema Schema, bool IsEmpty) Describe()
    {
        using var reader = new FileReader(source.OpenSeekable());
        return (reader.Schema, GroupSizes(reader).Sum() == 0);
    }

    public long CountRows()
    {
        using var reader = new FileReader(source.OpenSeekable());
        return GroupSizes(reader).Sum();
    }

    public IEnumerable<Batch> Read(int[] fields, long firstRow, int batchRows)
    {
        using ArrowReaderProperties properties = ArrowReaderProperties.GetDefault();
        (properties.BatchSize, properties.PreBuffer) = (batchRows, false);
        using var reader = new FileReader(source.OpenSeekable(), arrowProperties: properties);
        IReadOnlyList<SchemaField> all = reader.SchemaManifest.SchemaFields;
        int[] leaves = [.. fields.SelectMany(field => Leaves(all[field]))];
        long[] sizes = GroupSizes(reader);
        long row = 0;
        for (int group = 0; group < sizes.Length; group++)
        {
            if (row + sizes[group] <= firstRow)
            {
                row += sizes[group];
                continue;
            }

            using IArrowArrayStream batches = reader.GetRecordBatchReader([group], leaves);
            while (batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult() is { } batch)
            {
                using (batch)
                {
                    yield return new Batch(row, batch.Length, [.. batch.Arrays]);
                    row += batch.Length;
                }
            }
        }
    }

    private static IEnumerable<int> Leaves(SchemaField field) =>
        field.ColumnIndex >= 0 ? [field.ColumnIndex] : field.Children.SelectMany(Leaves);

    private static long[] GroupSizes(FileReader reader)
    {
        using ParquetFileReader file = reader.ParquetReader;
        return [.. Enumerable.Range(0, reader.NumRowGroups).Select(index =>
        {
            using RowGroupReader group = file.RowGroup(index);
            return group.MetaData.NumRows;
        })];
    }
}
