namespace Kindling.Data.Sources;

/// <summary>
/// Feeds a GZipStream, which takes a cut file for a whole one unless a process-wide switch is set. This adds one zero
/// byte to the file: after whole gzip data the decompressor stops at that byte, and after cut data it asks for more.
/// </summary>
internal sealed class TruncationGuard(Stream compressed) : ReadOnlyStream
{
    private bool _ended;

    public override int Read(byte[] buffer, int offset, int count)
    {
        int read = compressed.Read(buffer, offset, count);
        if (read > 0 || count == 0)
        {
            return read;
        }

        if (_ended)
        {
            throw new InvalidDataException("The gzip data ends early.");
        }

        _ended = true;
        buffer[offset] = 0;
        return 1;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            compressed.Dispose();
        }

        base.Dispose(disposing);
    }
}
