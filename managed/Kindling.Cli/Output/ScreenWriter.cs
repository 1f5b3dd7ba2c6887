using System.Text;

namespace Kindling.Cli.Output;

/// <summary>
/// Standard output when it is a terminal, which would obey the control characters in a name. They are shown instead, as
/// in <c>\x1b</c>. A pipe or a file gets the name itself.
/// </summary>
internal sealed class ScreenWriter : TextWriter
{
    private readonly TextWriter _screen;

    public ScreenWriter(TextWriter screen) => (_screen, NewLine) = (screen, screen.NewLine);

    public override Encoding Encoding => _screen.Encoding;

    public override void Write(char value)
    {
        if (char.IsControl(value) && value is not ('\n' or '\t'))
        {
            _screen.Write(Phrases.Printable([value]));
        }
        else
        {
            _screen.Write(value);
        }
    }

    public override void Write(string? value) => base.Write(value?.Replace("\r\n", "\n", StringComparison.Ordinal));

    public override void Flush() => _screen.Flush();
}
