using Spectre.Console;

namespace Kindling.Cli.Output;

/// <summary>Shows an automatic fit: as a bar for each stage on a screen, and otherwise as a few plain lines.</summary>
internal sealed class StageProgress(Terminal terminal, ProgressContext? bars) : IProgress<FitProgress>
{
    private const int RefitLines = 4;

    private readonly ProgressTask? _search = bars?.AddTask("Searching").IsIndeterminate();
    private ProgressTask? _refit;
    private (FitStage Stage, long Step)? _lastLine;

    /// <summary>Whether this run has tried a candidate or grown a round.</summary>
    public bool HasAdvanced { get; private set; }

    /// <summary>Hears of each report before it is shown.</summary>
    public Action? Reported { get; init; }

    public void Report(FitProgress value)
    {
        Reported?.Invoke();
        HasAdvanced |= value.Finished > 0;
        terminal.ReleaseNotes();
        if (value.Stage == FitStage.Searching)
        {
            string best =
                double.IsNaN(value.BestScore) ? "" : $"  best {value.Metric} {Wording.Score(value.BestScore)}";
            Show(_search, value, step: value.Finished, $"Searching: tried {value.Finished}/{value.Total}{best}");
            return;
        }

        // A fit that is resumed may have no search left.
        if (_search is { IsFinished: false })
        {
            _search.Set(1, 1, "Searched");
        }

        _refit ??= bars?.AddTask("Refitting");
        long step = (long)value.Finished * RefitLines / value.Total;
        Show(_refit, value, step, $"Refitting: round {value.Finished}/{value.Total}");
    }

    private void Show(ProgressTask? bar, FitProgress value, long step, string text)
    {
        if (bar is not null)
        {
            bar.Set(value.Finished, value.Total, text);
        }
        else if (_lastLine != (value.Stage, step))
        {
            _lastLine = (value.Stage, step);
            terminal.Note(text);
        }
    }
}
