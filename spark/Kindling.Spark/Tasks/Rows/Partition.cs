using System.Collections;
using Apache.Arrow;
using Apache.Arrow.Ipc;

namespace Kindling.Spark.Tasks;

/// <summary>
/// A worker's rows, under the user's column names. They can be read any number of times: from memory up to a limit,
/// and beyond it from a temporary file.
/// </summary>
internal sealed class Partition(IReadOnlyList<string> columns, long memoryLimit) : IEnumerable<RecordBatch>, IDisposable
{
    private readonly Queue<RecordBatch> _held = [];
    private readonly List<(long Start, int Length)> _spooled = [];
    private FileStream? _file;
    private long _bytes;

    public long RowCount { get; private set; }

    public bool IsSpooled => _file is not null;

    /// <summary>The memory that its limit leaves for other forms of the rows.</summary>
    public long Room => memoryLimit - _bytes;

    /// <summary>Keeps a batch, which must not be disposed.</summary>
    public void Add(RecordBatch batch)
    {
        if (batch.Length == 0)
        {
            return;
        }

        batch = batch.Named(columns);
        RowCount += batch.Length;
        _bytes += batch.Arrays.Sum(array => SizeOf(array.Data));
        if (_bytes <= memoryLimit)
        {
            _held.Enqueue(batch);
        }
        else
        {
            Spool(batch);
        }
    }

    /// <summary>Moves all the rows into two partitions, which the caller disposes.</summary>
    public void MoveTo(Partition unchosen, Partition chosen, Func<RecordBatch, bool[]> choose)
    {
        void Move(RecordBatch batch)
        {
            bool[] isChosen = choose(batch);
            unchosen.Add(ArrowRows.Take(batch, [.. Enumerable.Range(0, batch.Length).Where(row => !isChosen[row])]));
            chosen.Add(ArrowRows.Take(batch, [.. Enumerable.Range(0, batch.Length).Where(row => isChosen[row])]));
        }

        while (_held.TryDequeue(out RecordBatch? batch))
        {
            Move(batch);
        }

        _spooled.ForEach(place => Move(Unspool(place)));
        Dispose();
    }

    public IEnumerator<RecordBatch> GetEnumerator() => _held.Concat(_spooled.Select(Unspool)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Dispose()
    {
        _held.Clear();
        _spooled.Clear();
        _file?.Dispose();
    }

    private static long SizeOf(ArrayData data) =>
        data.Buffers.Sum(buffer => (long)buffer.Length) + (data.Children?.Sum(SizeOf) ?? 0);

    private static string? SparkLocalFolder() =>
        Environment.GetEnvironmentVariable("SPARK_LOCAL_DIRS")?.Split(',').FirstOrDefault(Directory.Exists);

    private void Spool(RecordBatch batch)
    {
        using var bytes = new MemoryStream();
        using var writer = new ArrowStreamWriter(bytes, batch.Schema, leaveOpen: true);
        writer.WriteRecordBatch(batch);
        long start = _spooled is [.., var last] ? last.Start + last.Length : 0;
        try
        {
            _file ??= TemporaryFile.Create(SparkLocalFolder());
            RandomAccess.Write(_file.SafeFileHandle, bytes.GetBuffer().AsSpan(0, (int)bytes.Length), start);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"A worker's rows exceed its memory limit, and a temporary file failed. {error.Message}", error);
        }

        _spooled.Add((start, (int)bytes.Length));
    }

    private RecordBatch Unspool((long Start, int Length) place)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(place.Length);
        for (int filled = 0; filled < bytes.Length;)
        {
            int count = RandomAccess.Read(_file!.SafeFileHandle, bytes.AsSpan(filled), place.Start + filled);
            filled += count > 0 ? count : throw new EndOfStreamException("A worker's temporary file was cut short.");
        }

        using var reader = new ArrowStreamReader(bytes);
        return reader.ReadNextRecordBatch();
    }
}
