using Spectre.Console;

namespace Kindling.Cli.Output;

/// <summary>Shows the rounds of a training: as a bar on a screen, and otherwise as a few plain lines.</summary>
internal sealed class RoundProgress(Terminal terminal, ProgressTask? bar) : IProgress<TrainingProgress>
{
    private const int PlainLines = 10;

    /// <summary>The latest round that had any scores.</summary>
    public TrainingProgress? Scored { get; private set; }

    /// <summary>The rounds that the model has, or zero until this run adds one.</summary>
    public int Rounds { get; private set; }

    /// <summary>Whether a round, counted from zero, is one of the few that get a plain line.</summary>
    public static bool HasLine(int round, int totalRounds) =>
        (round + 1) % Math.Max(1, totalRounds / PlainLines) == 0 || round + 1 == totalRounds;

    public static TResult Show<TResult>(Terminal terminal, Func<RoundProgress, TResult> train) =>
        ProgressBars.Show(terminal, bars =>
            train(new RoundProgress(terminal, bars?.AddTask("Binning").IsIndeterminate())));

    public void Report(TrainingProgress value)
    {
        terminal.ReleaseNotes();
        Rounds = value.Round + 1;
        Scored = value.Scores.Count > 0 ? value : Scored;
        if (bar is not null)
        {
            bar.Set(Rounds, value.TotalRounds, Describe(value, Scored?.Scores.TakeLast(1) ?? []));
        }
        else if (HasLine(value.Round, value.TotalRounds))
        {
            terminal.Note(Describe(value, value.Scores));
        }
    }

    private static string Describe(TrainingProgress progress, IEnumerable<MetricScore> scores) =>
        $"Round {progress.Round + 1}/{progress.TotalRounds}"
        + string.Concat(scores.Select(score => $"  {score.Set} {score.Metric} {Wording.Score(score.Value)}"));
}
