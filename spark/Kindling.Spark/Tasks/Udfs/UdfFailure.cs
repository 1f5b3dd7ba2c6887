namespace Kindling.Spark.Tasks;

/// <summary>
/// An error that a UDF gives as its answer. If it were thrown, Microsoft.Spark's worker would write it in the middle of
/// an Arrow stream, and Spark would report only that the stream is damaged.
/// </summary>
internal static class UdfFailure
{
    // The relay's words, by which the driver finds the cause in Spark's report.
    private const string Mark = "kindling-worker exited with";

    public static string Answer(Exception error) => $"{Mark} 1: {TaskLog.CauseOf(error)}";

    public static bool Is(string answer) => answer.StartsWith(Mark, StringComparison.Ordinal);

    /// <summary>SQL that gives a column of answers, and fails its job at one that is an error.</summary>
    public static string Raised(string column) =>
        $"if(startswith({column}, '{Mark}'), raise_error({column}), {column})";
}
