using Kindling.Distributed;

namespace Kindling.Spark.Tasks;

/// <summary>
/// An error that a UDF gives as its answer. If it were thrown, Microsoft.Spark's worker would write it in the middle of
/// an Arrow stream, and Spark would report only that the stream is damaged.
/// </summary>
internal static class UdfFailure
{
    // The relay's words, by which the driver finds the cause in Spark's report.
    private const string Mark = "kindling-worker exited with";

    // The exit codes of a worker that is at fault, and of one that only learned that the job had failed.
    private const string OwnFailure = $"{Mark} 1:";
    private const string JobFailure = $"{Mark} 2:";

    public static string Answer(Exception error) =>
        $"{(error is DistributedException ? JobFailure : OwnFailure)} {TaskLog.CauseOf(error)}";

    public static bool IsOwn(string answer) => answer.StartsWith(OwnFailure, StringComparison.Ordinal);

    public static bool Is(string answer) => answer.StartsWith(Mark, StringComparison.Ordinal);

    /// <summary>SQL that gives a column of answers, and fails its job at one that is an error.</summary>
    public static string Raised(string column) =>
        $"if(startswith({column}, '{Mark}'), raise_error({column}), {column})";
}
