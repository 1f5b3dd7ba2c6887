namespace Kindling.Distributed;

/// <summary>
/// A worker's connection to the rendezvous, with a thread that keeps up the heartbeat. Every failure goes to the
/// rendezvous and comes back, so that all workers give the same cause: the first.
/// </summary>
internal sealed class HeartbeatMonitor : IDisposable
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan TimeToLearnCause = TimeSpan.FromSeconds(2);

    private readonly Channel _channel;
    private readonly JobTimeouts _timeouts;
    private readonly CancellationTokenSource _failed = new();
    private readonly Thread _thread;
    private volatile Roster? _roster;
    private volatile bool _hasWaited;
    private volatile bool _hasLeft;
    private Failure? _failure;

    public HeartbeatMonitor(Channel channel, Hello hello, JobTimeouts timeouts)
    {
        (_channel, _timeouts) = (channel, timeouts);
        channel.Post(hello);
        _thread = Listener.StartThread("heartbeat", Run);
    }

    public CancellationToken Failed => _failed.Token;

    public void ThrowIfFailed()
    {
        ObjectDisposedException.ThrowIf(_hasLeft, typeof(Worker));
        if (Volatile.Read(ref _failure) is { } failure)
        {
            throw failure.ToException();
        }
    }

    /// <summary>It has no deadline of its own, since the rendezvous has one, and is heard from all the while.</summary>
    public Roster AwaitRoster(CancellationToken cancellation)
    {
        while (_roster is null)
        {
            cancellation.ThrowIfCancellationRequested();
            ThrowIfFailed();
            Thread.Sleep(5);
        }

        return _roster;
    }

    /// <summary>To be called again and again during a wait for other workers. It throws when that must end.</summary>
    public void CheckWait(TimeSpan waited)
    {
        ThrowIfFailed();
        _hasWaited = true;
        if (waited >= _timeouts.Stall)
        {
            string wait = new Deadline(_timeouts.Stall).ToString();
            throw Report(new Stalled(wait), new Failure($"The other workers kept this one waiting for {wait}."));
        }
    }

    /// <summary>Fails the job, and gives its first cause, which may be another.</summary>
    public DistributedException Report(Failure failure) => Report(failure, failure);

    /// <summary>
    /// The same for what is likely to be the effect of another's failure, whose report may be on its way.
    /// </summary>
    public DistributedException ReportSymptom(Failure failure)
    {
        Failed.WaitHandle.WaitOne(TimeToLearnCause);
        return Report(failure);
    }

    public void Dispose()
    {
        _hasLeft = true;
        _channel.Post(new Goodbye());
        _thread.Join(TimeToLearnCause); // to close first, with a heartbeat unread, could lose the goodbye
        _channel.Dispose();
    }

    private DistributedException Report(Message report, Failure ifUnanswered)
    {
        if (Volatile.Read(ref _failure) is null && !_hasLeft)
        {
            _channel.Post(report);
            Failed.WaitHandle.WaitOne(TimeToLearnCause);
        }

        return RecordFailure(ifUnanswered).ToException();
    }

    private Failure RecordFailure(Failure failure)
    {
        Failure first = Interlocked.CompareExchange(ref _failure, failure, null) ?? failure;
        _ = _failed.CancelAsync(); // the caller's callbacks must not hold up the heartbeat
        return first;
    }

    private void Run()
    {
        try
        {
            var silence = new Deadline(_timeouts.Silence);
            var beat = new Deadline(Interval);
            while (true)
            {
                if (_channel.Poll())
                {
                    Handle(_channel.Receive(new Deadline(_timeouts.Silence)));
                    silence = new Deadline(_timeouts.Silence);
                }

                silence.ThrowIfPassed();
                if (beat.HasPassed())
                {
                    _channel.Post(new Heartbeat(_hasWaited));
                    (_hasWaited, beat) = (false, new Deadline(Interval));
                }
            }
        }
        catch (Exception error) when (Channel.IsLoss(error))
        {
            if (!_hasLeft)
            {
                RecordFailure(new Failure($"The rendezvous was lost. {error.Message}"));
            }
        }
    }

    private void Handle(Message message)
    {
        if (message is Roster roster)
        {
            _roster = roster;
        }
        else if (message is Failure failure)
        {
            RecordFailure(failure);
        }
    }
}
