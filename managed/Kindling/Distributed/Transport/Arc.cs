namespace Kindling.Distributed;

/// <summary>Some bytes of a pinned buffer, which may run past its end and go on from its start.</summary>
/// <remarks>A span would not do even without that: native buffers can hold more than 2 GiB.</remarks>
internal readonly unsafe struct Arc(byte* buffer, long size, long start, long length)
{
    public long Length => length;

    /// <summary>The bytes from an offset on, as far as they are contiguous.</summary>
    public Span<byte> From(long offset)
    {
        long place = (start + offset) % size;
        return new Span<byte>(buffer + place, (int)Math.Min(Math.Min(length - offset, size - place), 1 << 30));
    }

    /// <summary>Copies its first bytes, as many as fill the target.</summary>
    public void CopyTo(Span<byte> target)
    {
        for (int done = 0, count; done < target.Length; done += count)
        {
            count = Math.Min(From(done).Length, target.Length - done);
            From(done)[..count].CopyTo(target[done..]);
        }
    }

    /// <summary>Replaces its first bytes.</summary>
    public void CopyFrom(ReadOnlySpan<byte> source)
    {
        for (int done = 0, count; done < source.Length; done += count)
        {
            count = Math.Min(From(done).Length, source.Length - done);
            source.Slice(done, count).CopyTo(From(done));
        }
    }
}
