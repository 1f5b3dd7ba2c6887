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
        using FileReader reader = Open();
        return (reader.Schema, GroupSizes(reader).Sum() == 0);
    }

    public long CountRows()
    {
        using FileReader reader = Open();
        return GroupSizes(reader).Sum();
    }

    public IEnumerable<Batch> Read(int[] fields, long firstRow, int batchRows)
    {
        using FileReader reader = Open(batchRows);
        IReadOnlyList<SchemaField> all = reader.SchemaManifest.SchemaFields;
        int[] leaves = [.. fields.SelectMany(field => Leaves(all[field]))];
        long[] sizes = GroupSizes(reader);
        long row = 0;
        for (int group = 0; group < sizes.Length; group++)
        {
            long end = row + sizes[group];
            if (end <= firstRow && sizes[group] >= 0)
            {
                row = end;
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

            if (row != end)
            {
                throw new InvalidDataException($"Row group {group + 1} does not have the rows that it declares.");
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

    private FileReader Open(int batchRows = 1)
    {
        using ReaderProperties parquet = ReaderProperties.GetDefaultReaderProperties();
        parquet.EnablePageChecksumVerification();
        using ArrowReaderProperties arrow = ArrowReaderProperties.GetDefault();
        (arrow.BatchSize, arrow.PreBuffer) = (batchRows, false);

        // The timestamps of Spark and Hive. As nanoseconds, those outside the years 1677 to 2262 would wrap around.
        arrow.CoerceInt96TimestampUnit = Apache.Arrow.Types.TimeUnit.Microsecond;
        return new FileReader(source.OpenSeekable(), parquet, arrow);
    }
}
