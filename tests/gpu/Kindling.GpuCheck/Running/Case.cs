namespace Kindling.GpuCheck.Running;

/// <summary>One process, and the way to tell from its end whether it passed.</summary>
internal sealed record Case(string Name, Command Command, Func<Exit, Verdict> Judge)
{
    /// <summary>A case that a <see cref="Child"/> does.</summary>
    public Case(string name, Command child)
        : this(name, child, JudgeChild) => ShowsFailure = IsCause;

    /// <summary>Whether a line of its output already tells of a failure, which must stand if it is cut short.</summary>
    public Func<string, bool> ShowsFailure { get; init; } = _ => false;

    /// <summary>Whether its output is Markdown that belongs in the results.</summary>
    public bool Reports { get; init; }

    /// <summary>Names the signal, if one ended the process.</summary>
    public static string DescribeStatus(Exit exit) =>
        exit.Status > 128 ? $"It died of signal {exit.Status - 128}." : $"Its status was {exit.Status}.";

    private static bool IsCause(string line) => line.StartsWith(Child.CausePrefix, StringComparison.Ordinal);

    private static Verdict JudgeChild(Exit exit)
    {
        string? cause = exit.Lines.LastOrDefault(IsCause)?[Child.CausePrefix.Length..];
        return (exit.Status, cause) switch
        {
            (0, _) => Verdict.Passed,
            (Child.Unavailable, not null) => Verdict.NotRun(cause),
            (1, not null) => Verdict.Failed(cause),
            _ => Verdict.Failed(DescribeStatus(exit)),
        };
    }
}
