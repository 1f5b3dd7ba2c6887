namespace Kindling.GpuCheck.Running;

/// <param name="number">What the command line calls it.</param>
/// <param name="title">What it shows.</param>
/// <param name="share">Its part of the time that is left, against the shares of the steps after it.</param>
internal abstract class Step(int number, string title, int share)
{
    public int Number => number;

    public string Title => title;

    public int Share => share;

    public virtual bool NeedsGpu => true;

    /// <summary>Whether its cases may share the machine.</summary>
    public virtual bool SideBySide => false;

    /// <exception cref="UnavailableException">This machine can run none of them.</exception>
    public abstract IEnumerable<Case> ListCases(Settings settings, CancellationToken stop);
}

/// <summary>What was asked for.</summary>
internal sealed record Selection(IReadOnlyList<Step> Steps, string? Only, Settings Settings)
{
    public bool Includes(Case one) => one.Name.Contains(Only ?? "", StringComparison.OrdinalIgnoreCase);

    public override string ToString() =>
        $"step{(Steps.Count > 1 ? "s" : "")} {string.Join(", ", Steps.Select(step => step.Number))}"
        + (Only is null ? "" : $", only '{Only}'")
        + (Settings.Small ? ", at small sizes" : "");
}
