using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics;
using Kindling.GpuCheck.Steps;

namespace Kindling.GpuCheck.Running;

/// <summary>Runs the chosen steps within their time. What one leaves unused goes to those after it.</summary>
internal sealed class Runner(Selection selection, Report report, CancellationToken interrupt)
{
    private const string Interrupted = "The run was interrupted.";

    // Each holds a context on the GPU, and most of their time goes on the host's version of the work.
    private static readonly int MostAtOnce = Math.Clamp(Environment.ProcessorCount, 1, 8);

    private static readonly TimeSpan LongestProbe = TimeSpan.FromMinutes(1);

    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public void Run(TimeSpan limit)
    {
        Case probe = Probe.Case(selection.Settings);
        Run(probe, report.Machine, TimeSpan.FromTicks(Math.Min(limit.Ticks, LongestProbe.Ticks)));
        if (report.Machine.Verdict != Verdict.Passed)
        {
            return;
        }

        int sharesLeft = selection.Steps.Sum(step => step.Share);
        foreach (Step step in selection.Steps)
        {
            Run(step, end: _clock.Elapsed + ((limit - _clock.Elapsed) * step.Share / sharesLeft));
            sharesLeft -= step.Share;
        }
    }

    private void Run(Step step, TimeSpan end)
    {
        Case[] cases;
        try
        {
            using CancellationTokenSource stop = StopAfter(end - _clock.Elapsed);
            stop.Token.ThrowIfCancellationRequested();
            cases = [.. step.ListCases(selection.Settings, stop.Token).Where(selection.Includes)];
        }
        catch (Exception error)
        {
            report.Abandon(step, error switch
            {
                OperationCanceledException => NoTime(),
                UnavailableException => Verdict.NotRun(error.Message),
                _ => Verdict.Failed(error.Message),
            });
            return;
        }

        Entry[] entries = report.Begin(step, cases);
        var inOrder = Partitioner.Create(Enumerable.Range(0, cases.Length), EnumerablePartitionerOptions.NoBuffering);
        int atOnce = step.SideBySide ? MostAtOnce : 1;
        Parallel.ForEach(inOrder, new() { MaxDegreeOfParallelism = atOnce }, index =>
        {
            // So that one which hangs leaves time for the rest.
            bool othersWait = index < cases.Length - atOnce;
            Run(cases[index], entries[index], (end - _clock.Elapsed) / (othersWait ? 2 : 1));
        });
    }

    private void Run(Case one, Entry entry, TimeSpan limit)
    {
        using CancellationTokenSource stop = StopAfter(limit);
        if (stop.IsCancellationRequested)
        {
            report.End(entry, NoTime());
            return;
        }

        report.Start(entry);
        try
        {
            Exit exit = one.Command.Run(stop.Token, line => report.Add(entry, line, one.ShowsFailure(line)));
            report.End(entry, interrupt.IsCancellationRequested ? Verdict.Unfinished(Interrupted)
                : exit.Status is null ? Verdict.Unfinished($"It was stopped at its limit of {limit.TotalSeconds:F0} s.")
                : one.Judge(exit));
        }
        catch (Win32Exception error)
        {
            report.End(entry, Verdict.Failed(error.Message));
        }
    }

    private Verdict NoTime() =>
        Verdict.NotRun(interrupt.IsCancellationRequested ? Interrupted : "No time was left.");

    private CancellationTokenSource StopAfter(TimeSpan limit)
    {
        var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        if (limit < TimeSpan.FromSeconds(0.5))
        {
            stop.Cancel();
        }
        else
        {
            stop.CancelAfter(limit);
        }

        return stop;
    }
}
