using Spectre.Console;
using Spectre.Console.Rendering;

namespace Kindling.Cli.Output;

/// <summary>Draws bars on standard error for as long as some work takes.</summary>
internal static class ProgressBars
{
    private const string EraseBelow = "\e[J";

    /// <summary>The work is given the place for its bars, or null if there is no screen.</summary>
    public static TResult Show<TResult>(Terminal terminal, Func<ProgressContext?, TResult> work)
    {
        if (!terminal.IsInteractive)
        {
            return work(null);
        }

        IAnsiConsole screen = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal.Error),
            Interactive = InteractionSupport.Yes,
            Ansi = OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
        });
        Progress display = screen.Progress().AutoClear(true).Columns(
            new ProgressBarColumn { Width = 20 },
            new TimeLeftColumn(),
            new TaskDescriptionColumn { Alignment = Justify.Left });

        // A note is written over the bar, which is then drawn again below it, so the old bar must be erased first.
        terminal.Overlay = screen.Profile.Capabilities.Ansi
            ? note => screen.Write(new ControlCode($"{EraseBelow}{note}\n"))
            : screen.WriteLine;
        try
        {
            return display.Start(work);
        }
        finally
        {
            terminal.Overlay = null;
        }
    }

    public static void Set(this ProgressTask bar, int finished, int total, string description)
    {
        bar.IsIndeterminate = false;
        bar.MaxValue = total;
        bar.Value = finished;
        bar.Description = Markup.Escape(description);
    }

    private sealed class TimeLeftColumn : ProgressColumn
    {
        protected override bool NoWrap => true;

        public override IRenderable Render(RenderOptions options, ProgressTask task, TimeSpan deltaTime) => new Text(
            task is { Value: > 0, IsFinished: false, RemainingTime: { } left } ? $"{Wording.Duration(left)} left" : "");
    }
}
