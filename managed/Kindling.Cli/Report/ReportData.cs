namespace Kindling.Cli.Reports;

/// <summary>The rows that a report is about.</summary>
/// <param name="Name">The file's name.</param>
/// <param name="Rows">All of them, for scores and error plots.</param>
/// <param name="Sample">Some of them, for SHAP values and for plots with a dot for each row.</param>
/// <param name="Threads">The threads that predict.</param>
internal sealed record ReportData(string Name, DMatrix Rows, Sample Sample, int Threads)
{
    /// <summary>The sample in words.</summary>
    public string SampleName => Sample.Rows.Length == Rows.RowCount
        ? $"all {Phrases.Count(Rows.RowCount, "row")} of {Name}"
        : $"a random sample of {Sample.Rows.Length:N0} of the {Rows.RowCount:N0} rows of {Name}";
}
