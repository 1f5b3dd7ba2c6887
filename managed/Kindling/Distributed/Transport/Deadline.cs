using System.Diagnostics;

namespace Kindling.Distributed;

/// <summary>The end of a wait, which starts when this is made. A token can end it sooner.</summary>
internal readonly struct Deadline(TimeSpan limit, CancellationToken cancellation = default)
{
    /// <summary>The longest that a thread blocks before it looks at its deadline again.</summary>
    public static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    private readonly long _start = Stopwatch.GetTimestamp();

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_start);

    /// <summary>Throws if the token is cancelled.</summary>
    public bool HasPassed()
    {
        cancellation.ThrowIfCancellationRequested();
        return Elapsed >= limit;
    }

    public void ThrowIfPassed()
    {
        if (HasPassed())
        {
            throw new IOException($"There was no answer for {this}.");
        }
    }

    public override string ToString() => FormattableString.Invariant($"{limit.TotalSeconds:0.#} s");
}
