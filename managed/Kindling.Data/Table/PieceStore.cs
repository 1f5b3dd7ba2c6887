using System.Runtime.InteropServices;

namespace Kindling.Data.Table;

/// <summary>
/// Keeps parsed rows for any number of passes: in memory, or in a temporary file once they pass a limit.
/// </summary>
internal sealed class PieceStore(long memoryLimit) : IDisposable
{
    private readonly List<Entry> _entries = [];
    private readonly Queue<Action> _moves = [];
    private long _memory;
    private FileStream? _file;
    private long _fileLength;

    public IReadOnlyList<Entry> Entries => _entries;

    public long RowCount { get; private set; }

    public bool IsSpooled => _file is not null;

    public void Add(Piece piece)
    {
        if (piece.RowCount == 0)
        {
            return;
        }

        (Kept<long>, Kept<int>, Kept<float>, Kept<float>)? sparse = piece.Sparse is { } rows
            ? (Keep(rows.Offsets), Keep(rows.Indices), Keep(rows.Values), Keep(rows.Remainders))
            : null;
        Kept<byte> values = Keep<byte>(piece.Bytes.Span, piece.Detach);
        _entries.Add(new Entry(piece.File, RowCount, piece.RowCount, piece.Capacity, piece.Lines, values, sparse));
        RowCount += piece.RowCount;
    }

    public Place PlaceOf(long row)
    {
        Entry entry = _entries.FindLast(entry => entry.FirstRow <= row)!;
        return new Place(entry.File, entry.Lines.LineOf(row - entry.FirstRow));
    }

    public IEnumerable<double> ReadColumn(int column)
    {
        byte[] buffer = [];
        foreach (Entry entry in _entries)
        {
            ReadOnlyMemory<byte> values = Read(entry.Values, entry.RangeOf(column), ref buffer);
            for (int row = 0; row < entry.RowCount; row++)
            {
                yield return MemoryMarshal.Read<double>(values.Span[(row * sizeof(double))..]);
            }
        }
    }

    /// <summary>
    /// Some of what was kept. If that is in the file, it is read into the buffer, which may be replaced.
    /// </summary>
    public ReadOnlyMemory<T> Read<T>(Kept<T> kept, Range range, ref T[] buffer)
        where T : unmanaged
    {
        if (kept.InMemory is { } values)
        {
            return values.AsMemory(range);
        }

        (int start, int length) = range.GetOffsetAndLength(kept.Length);
        buffer = buffer.Length >= length ? buffer : GC.AllocateUninitializedArray<T>(length + (length / 8));
        long offset = kept.Offset + ((long)start * Marshal.SizeOf<T>());
        for (Span<byte> rest = MemoryMarshal.AsBytes(buffer.AsSpan(0, length)); !rest.IsEmpty;)
        {
            int read = RandomAccess.Read(_file!.SafeFileHandle, rest, offset);
            rest = read > 0 ? rest[read..] : throw new EndOfStreamException("The temporary file has been cut short.");
            offset += read;
        }

        return buffer.AsMemory(0, length);
    }

    public void Dispose() => _file?.Dispose();

    private Kept<T> Keep<T>(T[] values)
        where T : unmanaged => Keep<T>(values, () => values);

    private Kept<T> Keep<T>(ReadOnlySpan<T> values, Func<T[]> toArray)
        where T : unmanaged
    {
        var kept = new Kept<T>(values.Length);
        if ((_memory += MemoryMarshal.AsBytes(values).Length) <= memoryLimit)
        {
            kept.InMemory = toArray();
            _moves.Enqueue(() => Write(kept, kept.InMemory));
            return kept;
        }

        // The earlier rows go too, so that a large table leaves the memory to training.
        while (_moves.TryDequeue(out Action? move))
        {
            move();
        }

        Write(kept, values);
        return kept;
    }

    private void Write<T>(Kept<T> kept, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(values);
        try
        {
            RandomAccess.Write((_file ??= TemporaryFile.Create()).SafeFileHandle, bytes, _fileLength);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"The parsed rows cannot be kept in {Path.GetTempPath()}; set TMPDIR, or TMP on Windows, to a folder "
                + $"with room. {error.Message}",
                error);
        }

        (kept.InMemory, kept.Offset) = (null, _fileLength);
        _fileLength += bytes.Length;
    }

    /// <summary>Values that are in memory, or else at an offset in the file.</summary>
    internal sealed class Kept<T>(int length)
    {
        public int Length => length;

        public T[]? InMemory { get; set; }

        public long Offset { get; set; }
    }

    internal sealed record Entry(
        int File,
        long FirstRow,
        int RowCount,
        int Capacity,
        LineIndex Lines,
        Kept<byte> Values,
        (Kept<long> Offsets, Kept<int> Indices, Kept<float> Values, Kept<float> Remainders)? Sparse)
    {
        /// <summary>Where a column's doubles are in <see cref="Values"/>.</summary>
        public Range RangeOf(int column) =>
            (column * Capacity * sizeof(double))..(((column * Capacity) + RowCount) * sizeof(double));
    }
}
