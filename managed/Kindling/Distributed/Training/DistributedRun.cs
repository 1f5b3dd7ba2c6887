using Kindling.Interop;

namespace Kindling.Distributed;

/// <summary>
/// A training run as one of several workers. They vote after each round, so that whichever is asked to stop, all stop
/// with the same model.
/// </summary>
internal sealed class DistributedRun : IDisposable
{
    private readonly Worker _worker;
    private readonly TrainingOptions _training;
    private readonly CancellationToken _cancellation;

    // What the loop of rounds obeys: a vote, or the failure of the job.
    private readonly CancellationTokenSource _stop;
    private volatile bool _hasVoted;
    private bool _isCancelledByVote;

    private DistributedRun(Worker worker, TrainingOptions training, CancellationToken cancellation)
    {
        (_worker, _training, _cancellation) = (worker, training, cancellation);
        _stop = CancellationTokenSource.CreateLinkedTokenSource(worker.Failed);
    }

    public static Booster Run(
        DMatrix data, BoosterOptions options, int rounds, TrainingOptions training, CancellationToken cancellation) =>
        Run(training, run => run.Train(data, options, rounds), keepsWork: false, cancellation);

    /// <summary>
    /// An automatic fit has no votes. To cancel one worker fails the others, but that one keeps its work.
    /// </summary>
    public static Booster Run(
        DMatrix data, BoosterOptions options, AutomaticOptions fit, CancellationToken cancellation) =>
        Run(fit.AsTraining(), run => run.Fit(data, options, fit), keepsWork: true, cancellation);

    public void Dispose() => _stop.Dispose();

    private static Booster Run(
        TrainingOptions training, Func<DistributedRun, Booster> train, bool keepsWork, CancellationToken cancellation)
    {
        Worker worker = training.Worker!;
        worker.ThrowIfFailed();
        using var run = new DistributedRun(worker, training, cancellation);

        // A cancellation waits for the next vote, unless there is no round to keep or the vote does not come.
        using var overdue = new CancellationTokenSource();
        using CancellationTokenRegistration aborting = overdue.Token.Register(() => worker.Abort("It was cancelled."));
        using CancellationTokenRegistration timing = cancellation.Register(() =>
            overdue.CancelAfter(run._hasVoted ? worker.Options.Timeouts.Silence : TimeSpan.Zero));
        try
        {
            return train(run);
        }
        catch (TrainingCanceledException stopped)
            when (run._isCancelledByVote || (keepsWork && cancellation.IsCancellationRequested))
        {
            throw new TrainingCanceledException(stopped.Booster, cancellation);
        }
        catch (TrainingCanceledException stopped) when (run._stop.IsCancellationRequested)
        {
            stopped.Booster?.Dispose();
            run.ThrowIfCancelled();
            worker.ThrowIfFailed();
            throw;
        }
        catch (Exception error)
        {
            worker.Abort(error.Message);
            if (error is DistributedException or OperationCanceledException)
            {
                run.ThrowIfCancelled();
            }

            throw;
        }
    }

    private void ThrowIfCancelled()
    {
        if (_cancellation.IsCancellationRequested)
        {
            throw new TrainingCanceledException(null, _cancellation);
        }
    }

    private Booster Train(DMatrix data, BoosterOptions options, int rounds)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        _cancellation.ThrowIfCancellationRequested();
        if (_training.CustomMetrics.Count > 0)
        {
            throw new NotSupportedException(
                "A custom metric would see only one worker's rows, so use a built-in one with workers.");
        }

        Agreement.Compare(_worker, Shard.Describe(data, options, rounds, _training));
        TrainingOptions shared = _training with
        {
            ShouldStop = Vote,
            LearningRateSchedule = _training.LearningRateSchedule is null ? null : AgreeOnRate,
            CheckpointPath = _worker.Rank == 0 ? _training.CheckpointPath : null,
        };
        return TrainingRun.Run(data, new TrainingPlan(data, options, rounds, shared, _cancellation), _stop.Token);
    }

    private Booster Fit(DMatrix data, BoosterOptions options, AutomaticOptions fit)
    {
        _cancellation.ThrowIfCancellationRequested();
        Agreement.Compare(_worker, Shard.Describe(data, options, fit));
        using var either = CancellationTokenSource.CreateLinkedTokenSource(_stop.Token, _cancellation);
        return AutomaticFit.Run(data, options, fit, either.Token);
    }

    private bool Vote(TrainingProgress progress)
    {
        bool stops = _training.ShouldStop?.Invoke(progress) ?? false;
        Span<long> votes = [stops ? 1 : 0, _cancellation.IsCancellationRequested ? 1 : 0];
        _hasVoted = true;
        _worker.Allreduce(votes, KindlingReduction.Sum);
        _isCancelledByVote = votes[1] > 0;
        if (_isCancelledByVote)
        {
            _stop.Cancel();
        }

        return votes[0] > 0;
    }

    private double AgreeOnRate(int round)
    {
        double rate = _training.LearningRateSchedule!(round);
        long bits = BitConverter.DoubleToInt64Bits(rate);
        Span<long> extremes = [bits, ~bits];
        _worker.Allreduce(extremes, KindlingReduction.Maximum);
        return extremes[0] == ~extremes[1] ? rate : throw _worker.Heartbeat.Report(
            new Failure(FormattableString.Invariant($"The workers disagree on the learning rate of round {round}.")));
    }
}
