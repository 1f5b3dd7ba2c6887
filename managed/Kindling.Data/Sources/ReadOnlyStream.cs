namespace Kindling.Data.Sources;

/// <summary>The members of a stream that can only be read.</summary>
internal abstract class ReadOnlyStream : UnseekableStream
{
    public override bool CanRead => true;

    public override bool CanWrite => false;

    public override void Flush()
    {
    }

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
