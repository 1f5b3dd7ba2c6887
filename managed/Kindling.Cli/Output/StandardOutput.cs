using System.Net.Sockets;

namespace Kindling.Cli.Output;

/// <summary>Standard output, which notices when its reader has gone. The console's own stream ignores that.</summary>
internal sealed class StandardOutput : UnseekableStream
{
    private const int Descriptor = 1;

    private readonly Stream _console = Console.OpenStandardOutput();

    // Only for poll(2), which takes any descriptor, and reports an error on a pipe that has no reader.
    private Socket? _watcher;
    private bool _hasWritten;

    public override bool CanRead => false;

    public override bool CanWrite => true;

    /// <exception cref="ReaderGoneException">Nobody reads any more, as after <c>| head</c>.</exception>
    public override void Write(byte[] buffer, int offset, int count)
    {
        // Most commands write once, and then have nothing left to stop.
        if (_hasWritten && !OperatingSystem.IsWindows())
        {
            _watcher ??= new Socket(new SafeSocketHandle(Descriptor, ownsHandle: false));
            if (_watcher.Poll(TimeSpan.Zero, SelectMode.SelectError))
            {
                throw new ReaderGoneException();
            }
        }

        _console.Write(buffer, offset, count);
        _hasWritten = true;
    }

    public override void Flush() => _console.Flush();

    public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}

/// <summary>The next program in a pipeline has ended, so the rest of the output is not wanted.</summary>
internal sealed class ReaderGoneException : Exception;
