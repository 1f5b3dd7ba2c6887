using System.Text.RegularExpressions;

namespace Kindling.Spark;

/// <summary>
/// Spark has refused a request or failed a job. If one of Kindling's workers failed, the first line of the message is
/// its cause, and Spark's own report follows.
/// </summary>
public sealed partial class SparkException : Exception
{
    internal SparkException(string message, Exception? inner = null)
        : base(message, inner)
    {
    }

    /// <summary>Spark's name for the error, such as <c>PATH_NOT_FOUND</c>, if it gave one.</summary>
    public string? ErrorClass { get; private init; }

    /// <summary>The error for a report of Spark's, in which a worker's cause may lie under stack traces.</summary>
    internal static SparkException FromReport(string report, Exception? inner = null)
    {
        report = report.Trim();
        Match errorClass = ErrorClassPattern().Match(report);
        return new SparkException(WorkerCause(report) is { } cause ? $"{cause}\n{report}" : report, inner)
        {
            ErrorClass = errorClass.Success ? errorClass.Groups[1].Value : null,
        };
    }

    private static string? WorkerCause(string report)
    {
        Match exit = WorkerExitPattern().Match(report);
        if (!exit.Success)
        {
            // Python failed before the worker could, as it does where pyarrow is missing.
            return PythonErrorPattern().Matches(report) is [.., Match last] ? last.Value.Trim() : null;
        }

        // A worker that a signal ends gives no cause: its last line is only progress.
        return (exit.Groups[1].Value, exit.Groups[2].Value.Trim()) switch
        {
            ("-9", _) => "A worker was killed (signal 9), which usually means that it ran out of memory. " +
                "Raise spark.executor.memoryOverhead, or use more workers.",
            (['-', .. string signal], _) => $"A worker was ended by signal {signal}.",
            (string code, "") => $"A worker exited with code {code}, and gave no cause.",
            (_, string cause) => cause,
        };
    }

    // A report from the JVM begins with the class of its exception.
    [GeneratedRegex(@"^(?:[\w.]+: )?\[([A-Z][A-Z0-9_.]*)\]")]
    private static partial Regex ErrorClassPattern();

    [GeneratedRegex(@"kindling-worker exited with (-?[0-9]+):(.*)")]
    private static partial Regex WorkerExitPattern();

    [GeneratedRegex(@"^[\w.]+Error: .*", RegexOptions.Multiline)]
    private static partial Regex PythonErrorPattern();
}
