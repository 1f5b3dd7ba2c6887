namespace Kindling.Cli.Tests;

/// <summary>Standard error, which does something when a line appears.</summary>
internal sealed class Tripwire(string start, Action trip) : StringWriter
{
    public Tripwire(string start, CancellationTokenSource interrupt)
        : this(start, interrupt.Cancel)
    {
    }

    public override void WriteLine(string? value)
    {
        base.WriteLine(value);
        if (value!.StartsWith(start, StringComparison.Ordinal))
        {
            trip();
        }
    }
}
