using System.Net;
using Kindling.Distributed;

namespace Kindling.Tests.Distributed;

/// <summary>Runs the workers of a job as threads of this process, joined by TCP over loopback.</summary>
internal static class Job
{
    /// <summary>Only a hang takes this long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static WorkerOptions Options(
        Rendezvous rendezvous,
        int? rank,
        JobTimeouts? timeouts = null,
        string? secret = null,
        int? count = null,
        string? nccl = null) => new()
        {
            Host = "127.0.0.1",
            Port = rendezvous.Port,
            Secret = secret ?? rendezvous.Secret,
            Rank = rank,
            WorkerCount = count,
            Timeouts = timeouts ?? new(),
            NcclLibrary = nccl,
        };

    public static Channel Open(Rendezvous rendezvous) =>
        Channel.Open(new IPEndPoint(IPAddress.Loopback, rendezvous.Port), Handshake.Key(rendezvous.Secret), default);

    public static Task<T> Start<T>(Func<T> work) =>
        Task.Factory.StartNew(work, default, TaskCreationOptions.LongRunning, TaskScheduler.Default)
            .WaitAsync(Patience);

    public static Task<T> Start<T>(WorkerOptions options, Func<Worker, T> work) => Start(() =>
    {
        using Worker worker = Worker.Join(options);
        return work(worker);
    });

    /// <summary>Gives each worker's result, by rank.</summary>
    public static async Task<T[]> Run<T>(
        int count, Func<Worker, T> work, JobTimeouts? timeouts = null, string? nccl = null)
    {
        using Rendezvous rendezvous = Rendezvous.Start(count, timeouts: timeouts);

        // Otherwise a failure of the work could reach another worker while it is still joining.
        using var joined = new Barrier(count);
        T Work(Worker worker) => joined.SignalAndWait(Patience) ? work(worker) : throw new TimeoutException();

        return await Task.WhenAll(
            Enumerable.Range(0, count).Select(rank => Start(Options(rendezvous, rank, timeouts, nccl: nccl), Work)));
    }

    /// <summary>Gives what each worker throws, by rank.</summary>
    public static Task<Exception[]> Fail(int count, Action<Worker> work, JobTimeouts? timeouts = null) =>
        Run(count, worker => Assert.ThrowsAny<Exception>(() => work(worker)), timeouts);

    /// <summary>One collective: the sum of the ranks.</summary>
    public static long Meet(Worker worker) => worker.Allgather([(byte)worker.Rank]).Sum(bytes => bytes[0]);

    public static void AssertCause(Exception error, int? rank, string cause)
    {
        Assert.Contains(cause, Assert.IsType<DistributedException>(error).Message, StringComparison.Ordinal);
        Assert.Equal(rank, ((DistributedException)error).Rank);
    }
}
