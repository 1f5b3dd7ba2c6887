using System.Text;
using Kindling.Models;

namespace Kindling.Cli.Output;

/// <summary>Drops what cannot be written. A full log or a closed terminal is no reason to lose a run.</summary>
internal sealed class LossyWriter(TextWriter inner) : TextWriter
{
    public override Encoding Encoding => inner.Encoding;

    public override void Write(char value) => Try(() => inner.Write(value));

    public override void Write(string? value) => Try(() => inner.Write(value));

    public override void WriteLine(string? value) => Try(() => inner.WriteLine(value));

    public override void Flush() => Try(inner.Flush);

    private static void Try(Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (AtomicFile.IsWriteFailure(error))
        {
            // There is nowhere to report it.
        }
    }
}
