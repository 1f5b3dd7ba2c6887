using System.Net;
using Kindling.Distributed;

namespace Kindling.Cli.Launch;

/// <summary>
/// This process as one worker of a training. Rank 0 runs the rendezvous and, without a launcher, starts the others.
/// </summary>
internal sealed class Job : IDisposable
{
    private readonly List<ChildWorker> _children = [];
    private readonly Rendezvous? _rendezvous;
    private readonly bool _usesNccl;
    private readonly int _threads;

    /// <summary>Waits until all the workers have joined.</summary>
    /// <param name="placement">Null to start them on this machine.</param>
    /// <param name="count">How many to start, with this one.</param>
    /// <param name="arguments">The command line, which they repeat.</param>
    /// <param name="timeouts">How long anyone waits.</param>
    /// <param name="cancellationToken">Stops the waiting.</param>
    public Job(
        Placement? placement, int count, string[] arguments, JobTimeouts timeouts, CancellationToken cancellationToken)
    {
        string? secret = placement is null ? null : Placement.Secret();
        Placement place = placement ?? new Placement(0, count, "127.0.0.1", 0);
        if (place.Rank == 0)
        {
            IPAddress address = ListeningAddress.Of(place.Host, new Deadline(timeouts.Join, cancellationToken));
            _rendezvous = Rendezvous.Start(place.Count, new(address, place.Port), secret, timeouts);
            bool isEveryAddress = address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);
            place = place with { Host = $"{(isEveryAddress ? IPAddress.Loopback : address)}", Port = _rendezvous.Port };
        }

        try
        {
            for (int rank = 1; placement is null && rank < count; rank++)
            {
                _children.Add(new ChildWorker(arguments, rank, _rendezvous!, () => Worker is not null));
            }

            var options = new WorkerOptions
            {
                Host = place.Host,
                Port = place.Port,
                Secret = secret ?? _rendezvous!.Secret,
                Rank = place.Rank,
                WorkerCount = place.Count,

                // If a child cannot reach the rendezvous, its parent has gone.
                Timeouts = Environment.GetEnvironmentVariable(ChildWorker.Variable) is null
                    ? timeouts
                    : timeouts with { Join = TimeSpan.FromSeconds(5) },
                NcclLibrary = Nccl.Library,
            };
            _usesNccl = options.NcclLibrary is not null;
            Worker = Worker.Join(options, cancellationToken);
            _threads = Processors.ShareOf(Worker);
        }
        catch (Exception error)
        {
            _rendezvous?.Abort(error.Message);
            Dispose();
            throw;
        }
    }

    public Worker Worker { get; }

    /// <summary>
    /// Does this worker's part. Its failure becomes the job's, and the job's cancels the token it is given.
    /// </summary>
    public void Run(Action<CancellationToken> work, CancellationToken cancellationToken)
    {
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken, Worker.Failed);
        try
        {
            try
            {
                work(either.Token);
            }
            catch (OperationCanceledException error) when (!cancellationToken.IsCancellationRequested
                && error is not (InterruptedException or TrainingCanceledException { Booster: not null }))
            {
                Worker.ThrowIfFailed();
                throw;
            }
        }
        catch (DistributedException error) when (error.Rank is > 0 and int rank && rank <= _children.Count
            && error.Message.StartsWith($"Worker {rank} failed", StringComparison.Ordinal))
        {
            // That worker knows more, such as the line of its bad row.
            throw new UsageException(_children[rank - 1].Error() ?? error.Message);
        }
        catch (Exception error) when (error is not (InterruptedException or TrainingCanceledException))
        {
            Worker.Abort(error.Message);
            throw;
        }
    }

    /// <summary>Takes this worker's part of the machine's processors, and a GPU of its own.</summary>
    public BoosterOptions Divide(BoosterOptions options)
    {
        if (options.Threads <= 0)
        {
            options = options with { Threads = _threads };
        }

        // A launcher may show each worker only its own GPU.
        if (options.Device.GpuOrdinal is not int first || (GpuInfo.Count() == 1 && _children.Count == 0))
        {
            return options;
        }

        // Only NCCL forbids two workers to share one.
        return first + Worker.LocalCount <= GpuInfo.Count() || !_usesNccl
            ? options with { Device = Device.Gpu((first + Worker.LocalRank) % GpuInfo.Count()) }
            : throw new UsageException(
                $"{Worker.LocalCount} workers need a GPU each, from cuda:{first} on, "
                + $"but this machine has {GpuInfo.Count()}.");
    }

    public void Dispose()
    {
        Worker?.Dispose();
        _rendezvous?.Dispose();
        Parallel.ForEach(_children, child => child.Dispose());
    }
}
