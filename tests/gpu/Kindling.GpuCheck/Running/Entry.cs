using System.Diagnostics;

namespace Kindling.GpuCheck.Running;

/// <summary>What is known of a case so far.</summary>
internal sealed class Entry(string name, bool reports = false)
{
    public string Name => name;

    /// <inheritdoc cref="Case.Reports"/>
    public bool Reports => reports;

    public Verdict Verdict { get; set; } = Verdict.NotRun("The run ended before it.");

    public Stopwatch Clock { get; } = new();

    public double Seconds => Clock.Elapsed.TotalSeconds;

    public List<string> Lines { get; } = [];
}
