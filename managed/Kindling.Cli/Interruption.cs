using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using Kindling.Cli.Output;
using Kindling.Models;

namespace Kindling.Cli;

/// <summary>
/// Turns Ctrl-C, SIGTERM and SIGHUP into a cancellation. A command that does not answer it at once is ended, unless it
/// has work to keep.
/// </summary>
internal sealed class Interruption : IDisposable
{
    // SIGXFSZ would kill the process at a limit on the size of files. Without it, the write fails like any other.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private static readonly TimeSpan TimeToAnswer = TimeSpan.FromMilliseconds(100);

    // A closing terminal and timeout(1) each send two signals at once, which are one request.
    private static readonly TimeSpan TimeToInsist = TimeSpan.FromSeconds(1);

    private static readonly ConcurrentDictionary<Deferral, Func<bool>> Deferrals = new();

    private readonly CancellationTokenSource _source = new();
    private readonly Stopwatch _sinceSignal = new();
    private readonly List<PosixSignalRegistration> _registrations;

    public Interruption()
    {
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        _registrations = [.. signals.Select(signal => PosixSignalRegistration.Create(signal, Stop))];
        if (!OperatingSystem.IsWindows())
        {
            _registrations.Add(PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true));
        }
    }

    private static bool IsDeferred => Deferrals.Values.Any(hasWork => hasWork());

    /// <summary>Lets the command run on after a signal, until the result is disposed.</summary>
    /// <param name="hasWork">Whether there is anything to keep yet. By default there is.</param>
    public static IDisposable Defer(Func<bool>? hasWork = null)
    {
        var deferral = new Deferral();
        Deferrals[deferral] = hasWork ?? (() => true);
        return deferral;
    }

    /// <summary>Gives the command's exit status, or abandons the command to the end of the process.</summary>
    public int Run(Func<CancellationToken, int> command, Terminal terminal)
    {
        CancellationToken token = _source.Token;
        var running = new Task<int>(() => command(token), TaskCreationOptions.LongRunning);
        running.Start(TaskScheduler.Default);
        WaitHandle.WaitAny([((IAsyncResult)running).AsyncWaitHandle, token.WaitHandle]);

        // A command that has just kept its work gets the same time to say so.
        for (bool mayWait = true; mayWait;)
        {
            bool wasDeferred = IsDeferred;
            if (running.Wait(TimeToAnswer))
            {
                return running.Result;
            }

            mayWait = wasDeferred || IsDeferred;
        }

        AtomicFile.DeleteUnfinished();

        // The console may be held by a write that nobody reads.
        Task.Run(() => terminal.Abandon("Interrupted.")).Wait(TimeToAnswer);
        return Tool.Interrupted;
    }

    // The source stays, for a command that was abandoned and for a signal that is being handled.
    public void Dispose() => _registrations.ForEach(registration => registration.Dispose());

    private void Stop(PosixSignalContext signal)
    {
        lock (_sinceSignal)
        {
            signal.Cancel = signal.Signal == PosixSignal.SIGHUP || _sinceSignal.Elapsed < TimeToInsist;
            _sinceSignal.Start();
        }

        if (signal.Cancel)
        {
            _source.Cancel();
        }
        else
        {
            AtomicFile.DeleteUnfinished();
        }
    }

    private sealed class Deferral : IDisposable
    {
        public void Dispose() => Deferrals.TryRemove(this, out _);
    }
}
