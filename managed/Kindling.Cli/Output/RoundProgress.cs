using Spectre.Console;
using Spectre.Console.Rendering;

namespace Kindling.Cli.Output;

/// <summary>Shows the rounds of a training: as a bar on a screen, and otherwise as a few plain lines.</summary>
internal sealed class RoundProgress(Terminal terminal, ProgressTask? bar) : IProgress<TrainingProgress>
{
    private const int PlainLines = 10;
    private const string EraseBelow = "\e[J";

    /// <summary>The latest round that had any scores.</summary>
    public TrainingProgress? Scored { get; private set; }

    /// <summary>The rounds that the model has, or zero until this run adds one.</summary>
    public int Rounds { get; private set; }

    /// <summary>Whether a round, counted from zero, is one of the few that get a plain line.</summary>
    public static bool HasLine(int round, int totalRounds) =>
        (round + 1) % Math.Max(1, totalRounds / PlainLines) == 0 || round + 1 == totalRounds;

    public static TResult Show<TResult>(Terminal terminal, Func<RoundProgress, TResult> train) =>
        terminal.IsInteractive ? ShowBar(terminal, train) : train(new RoundProgress(terminal, null));

    public void Report(TrainingProgress value)
    {
        terminal.ReleaseNotes();
        Rounds = value.Round + 1;
        Scored = value.Scores.Count > 0 ? value : Scored;
        if (bar is not null)
        {
            bar.IsIndeterminate = false;
            bar.MaxValue = value.TotalRounds;
            bar.Value = value.Round + 1;
            bar.Description = Markup.Escape(Describe(value, Scored?.Scores.TakeLast(1) ?? []));
        }
        else if (HasLine(value.Round, value.TotalRounds))
        {
            terminal.Note(Describe(value, value.Scores));
        }
    }

    private static TResult ShowBar<TResult>(Terminal terminal, Func<RoundProgress, TResult> train)
    {
        IAnsiConsole screen = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal.Error),
            Interactive = InteractionSupport.Yes,
            Ansi = OperatingSystem.IsWindows() ? AnsiSupport.Detect : AnsiSupport.Yes,
        });
        Progress display = screen.Progress().AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 20 }, new TimeLeftColumn(), new TaskDescriptionColumn());

        // A note is written over the bar, which is then drawn again below it, so the old bar must be erased first.
        terminal.Overlay = screen.Profile.Capabilities.Ansi
            ? note => screen.Write(new ControlCode($"{EraseBelow}{note}\n"))
            : screen.WriteLine;
        try
        {
            return display.Start(context =>
                train(new RoundProgress(terminal, context.AddTask("Binning").IsIndeterminate())));
        }
        finally
        {
            terminal.Overlay = null;
        }
    }

    private static string Describe(TrainingProgress progress, IEnumerable<MetricScore> scores) =>
        $"Round {progress.Round + 1}/{progress.TotalRounds}"
        + string.Concat(scores.Select(score => $"  {score.Set} {score.Metric} {Wording.Score(score.Value)}"));

    private sealed class TimeLeftColumn : ProgressColumn
    {
        protected override bool NoWrap => true;

        public override IRenderable Render(RenderOptions options, ProgressTask task, TimeSpan deltaTime) =>
            new Text(task is { Value: > 0, RemainingTime: { } left } ? $"{Wording.Duration(left)} left" : "");
    }
}
