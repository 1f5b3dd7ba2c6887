namespace Kindling.GpuCheck.Running;

/// <summary>The Markdown of the results file.</summary>
internal static class ResultsPage
{
    public static string Write(string conclusion, DateTime started, Entry machine, Dictionary<Step, Entry[]> steps)
    {
        string[] blocks =
        [
            "# Kindling's GPU check",
            conclusion,
            $"It started at {started:u}.",
            .. Output(machine),
            .. steps.Where(step => step.Value.Length > 0).SelectMany(step => Section(step.Key, step.Value)),
        ];
        return string.Join("\n\n", blocks) + "\n";
    }

    public static string Heading(Step step) => $"## {step.Number}. {step.Title}";

    private static string[] Section(Step step, Entry[] entries) =>
    [
        Heading(step),
        Lines(["| Case | Result | Seconds | Cause |", "|---|---|---:|---|", .. entries.Select(Row)]),
        .. entries.SelectMany(Output),
    ];

    private static string Row(Entry entry)
    {
        string cause = entry.Verdict.Cause.Replace("|", "\\|", StringComparison.Ordinal);
        return $"| {entry.Name} | {entry.Verdict.Word} | {entry.Seconds:F1} | {cause} |";
    }

    private static string[] Output(Entry entry) => entry switch
    {
        { Lines: [] } or { Reports: false, Verdict.Outcome: Outcome.Passed } => [],
        { Reports: true } => [Lines(entry.Lines).TrimEnd()],
        _ => [$"Output of {entry.Name}:", Lines(Excerpt(entry.Lines).Select(line => $"    {line}"))],
    };

    // The first error is near the start, and the summary is at the end.
    private static List<string> Excerpt(List<string> lines)
    {
        const int Kept = 40;
        return lines.Count <= 2 * Kept ? lines : [.. lines[..Kept], "[...]", .. lines[^Kept..]];
    }

    private static string Lines(IEnumerable<string> lines) => string.Join('\n', lines);
}
