using Microsoft.Extensions.Logging;

namespace Kindling.Cli.Output;

/// <summary>Where results go, and where everything else does. It shows the library's warnings too.</summary>
/// <param name="output">Standard output.</param>
/// <param name="error">Standard error.</param>
/// <param name="interactive">Whether standard error is a screen that can be redrawn.</param>
internal sealed class Terminal(TextWriter output, TextWriter error, bool interactive) : ILogger
{
    private const string ShowCursor = "\e[?25h";

    private readonly HashSet<string> _warnings = [];
    private int _hasEnded;

    // Notes wait until the input has proved good, so that bad input prints its one line and no other.
    private List<string>? _held = [];

    public TextWriter Output => output;

    public TextWriter Error { get; } = new LossyWriter(error);

    public bool IsInteractive => interactive;

    /// <summary>Takes the notes while a progress bar is on the screen.</summary>
    public Action<string>? Overlay { get; set; }

    /// <summary>Writes one line to standard error, now or at <see cref="ReleaseNotes"/>.</summary>
    public void Note(string text) => (_held is not null ? _held.Add : Overlay ?? Error.WriteLine)(Printable(text));

    /// <summary>On a screen, shows what is being done for as long as it takes.</summary>
    public TResult While<TResult>(string activity, Func<TResult> work)
    {
        if (!interactive)
        {
            return work();
        }

        Error.Write($"{activity}...\r");
        try
        {
            return work();
        }
        finally
        {
            Error.Write($"\r{new string(' ', activity.Length + 3)}\r");
        }
    }

    public void ReleaseNotes()
    {
        (List<string>? held, _held) = (_held, null);
        held?.ForEach(Note);
    }

    /// <summary>Writes the last line of a command that did not finish.</summary>
    public void Abort(string text)
    {
        if (Interlocked.Exchange(ref _hasEnded, 1) == 0)
        {
            Error.WriteLine(Printable(text));
        }
    }

    /// <summary>The same from another thread, for a command that will not get to clear its progress away.</summary>
    public void Abandon(string text)
    {
        if (interactive)
        {
            Error.WriteLine(Overlay is null ? "" : ShowCursor);
        }

        Abort(text);
    }

    /// <summary>Warns once, however many folds or batches have the same fault.</summary>
    public void Warn(string text)
    {
        if (_warnings.Add(text))
        {
            Note($"warning: {text}");
        }
    }

    /// <summary>Writes aligned columns below their headings, without those that have nothing to show.</summary>
    public void Table(string[] headings, IEnumerable<string[]> rows)
    {
        string[][] cells = [.. rows];
        int[] filled = [.. Enumerable.Range(0, headings.Length).Where(column => cells.Any(row => row[column] != ""))];
        Table(cells.Prepend(headings).Select(row => Array.ConvertAll(filled, column => row[column])));
    }

    /// <summary>Writes aligned columns to standard output.</summary>
    public void Table(IEnumerable<string[]> rows)
    {
        string[][] cells = [.. rows.Select(row => Array.ConvertAll(row, Printable))];
        int[] widths = [.. cells.SelectMany(row => row.Index()).GroupBy(cell =>
            cell.Index, (_, column) => column.Max(cell => cell.Item.Length))];
        foreach (string[] row in cells)
        {
            output.WriteLine(string.Join("  ", row.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
        }
    }

    bool ILogger.IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    IDisposable? ILogger.BeginScope<TState>(TState state) => null;

    void ILogger.Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        if (((ILogger)this).IsEnabled(logLevel))
        {
            Warn(formatter(state, exception));
        }
    }

    /// <summary>Text from a file, with nothing that could break a line or command a terminal.</summary>
    private static string Printable(string text) => Phrases.Printable(text.ReplaceLineEndings(" "));
}
