namespace Kindling.GpuCheck.Running;

internal enum Outcome
{
    NotRun,
    Unfinished,
    Failed,
    Passed,
}

internal sealed record Verdict(Outcome Outcome, string Cause = "")
{
    public static Verdict Passed { get; } = new(Outcome.Passed);

    public static Verdict Failed(string cause) => new(Outcome.Failed, cause);

    public static Verdict Unfinished(string cause) => new(Outcome.Unfinished, cause);

    public static Verdict NotRun(string cause) => new(Outcome.NotRun, cause);

    public string Word => Outcome switch
    {
        Outcome.Passed => "passed",
        Outcome.Failed => "FAILED",
        Outcome.Unfinished => "UNFINISHED",
        _ => "NOT RUN",
    };
}
