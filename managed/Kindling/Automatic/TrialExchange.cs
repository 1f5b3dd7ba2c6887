using System.Diagnostics;
using Kindling.Distributed;

namespace Kindling;

/// <summary>
/// Gives every worker the trials that each has ended. They meet at intervals, so that a worker with nothing left to
/// try does not take the others for stalled, and the first can save their work.
/// </summary>
/// <param name="worker">Null for a lone process, whose trials are added at once.</param>
/// <param name="trials">Gains those of all workers, by their parameters.</param>
/// <param name="added">Told when it has.</param>
internal sealed class TrialExchange(Worker? worker, Dictionary<string, Judges<Standing>> trials, Action added)
{
    private const int MeetingsPerStall = 400;

    private readonly Dictionary<string, Judges<Standing>> _unshared = [];
    private readonly Stopwatch _sinceMeeting = Stopwatch.StartNew();

    /// <summary>After each step of a trial, with its outcome if that was its last.</summary>
    public void Step(string key, Judges<Standing>? outcome)
    {
        if (outcome is not null)
        {
            _unshared[key] = outcome;
        }

        if (worker is null || _sinceMeeting.Elapsed * MeetingsPerStall > worker.Options.Timeouts.Stall)
        {
            Meet();
        }
    }

    public void Meet()
    {
        int before = trials.Count;
        Dictionary<string, Judges<Standing>>[] all =
            worker?.Gather(_unshared, FitRecord.FitJson.Default.Trials) ?? [_unshared];
        foreach ((string key, Judges<Standing> outcome) in all.SelectMany(outcomes => outcomes))
        {
            trials[key] = outcome;
        }

        _unshared.Clear();
        _sinceMeeting.Restart();
        if (trials.Count > before)
        {
            added();
        }
    }
}
