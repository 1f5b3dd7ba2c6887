namespace Kindling.Distributed;

/// <summary>Some bytes of a pinned buffer, which may run past its end and go on from its start.</summary>
/// <remarks>A span would not do even without that: native buffers can hold more than 2 GiB.</remarks>
internal readonly unsafe struct RingSegment(byte* buffer, long size, long start, long length)
{
    private const int LongestSpan = 1 << 30;

    public long Length => length;

    /// <summary>The bytes from an offset on, as far as they are contiguous.</summary>
    public Span<byte> ContiguousFrom(long offset)
    {
        long place = (start + offset) % size;
        long contiguous = Math.Min(length - offset, size - place);
        return new Span<byte>(buffer + place, (int)Math.Min(contiguous, LongestSpan));
    }

    /// <summary>Copies its first bytes, as many as fill the target.</summary>
    public void CopyTo(Span<byte> target)
    {
        int done = 0;
        while (done < target.Length)
        {
            Span<byte> run = ContiguousFrom(done);
            int count = Math.Min(run.Length, target.Length - done);
            run[..count].CopyTo(target[done..]);
            done += count;
        }
    }

    /// <summary>Replaces its first bytes.</summary>
    public void CopyFrom(ReadOnlySpan<byte> source)
    {
        int done = 0;
        while (done < source.Length)
        {
            Span<byte> run = ContiguousFrom(done);
            int count = Math.Min(run.Length, source.Length - done);
            source.Slice(done, count).CopyTo(run);
            done += count;
        }
    }
}
