using System.Text.RegularExpressions;
using Kindling.Distributed;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Kindling.Spark.Tasks;

/// <summary>A worker's log, which also keeps its warnings for the driver.</summary>
internal sealed partial class TaskLog(TextWriter output) : ILogger, IProgress<TrainingProgress>, IProgress<FitProgress>
{
    public List<string> Warnings { get; } = [];

    /// <summary>An error in one line. A row's number is left out, since it counts only this worker's rows.</summary>
    public static string CauseOf(Exception error) => (error switch
    {
        DataValidationException data => new DataValidationException(data.Reason, null, data.Column, data.Set).Message,
        DistributedException => AnothersRow().Replace(error.Message, row => row.Value.EndsWith('c') ? "C" : ""),
        OutOfMemoryException => "A worker ran out of memory. Use more workers, or give the executors more.",
        _ => error.Message,
    }).ReplaceLineEndings(" ");

    public void Report(TrainingProgress value) => output.WriteLine(string.Concat(
        value.Scores.Select(score => Invariant($", {score.Set} {score.Metric} {score.Value:G6}"))
            .Prepend(Invariant($"Round {value.Round + 1} of {value.TotalRounds}"))));

    public void Report(FitProgress value) => output.WriteLine(
        value.Stage == FitStage.Refitting ? Invariant($"Round {value.Finished} of {value.Total}")
        : value.Finished == 0 ? Invariant($"Trying {value.Total} candidates")
        : Invariant($"Tried {value.Finished} of {value.Total}, best {value.Metric} {value.BestScore:G6}"));

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter)
    {
        if (IsEnabled(logLevel) && formatter(state, exception) is var warning && !Warnings.Contains(warning))
        {
            Warnings.Add(warning);
            output.WriteLine(warning);
        }
    }

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Warning;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    // Another worker's error arrives as text: "Worker 1 failed: Row 7, column 'a': ...".
    [GeneratedRegex("(?<=failed: )Row [0-9]+(, c|: )|, row [0-9]+(?=[,:])")]
    private static partial Regex AnothersRow();
}
