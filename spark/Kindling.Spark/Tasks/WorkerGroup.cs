using System.Net;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization.Metadata;
using Kindling.Distributed;

namespace Kindling.Spark.Tasks;

/// <summary>A joint task's workers, as one of them sees them. All must make the same calls in one order.</summary>
internal sealed class WorkerGroup(Worker worker, TaskContext context)
{
    public TaskContext Context => context;

    public int Rank => worker.Rank;

    public int Count => worker.Count;

    /// <summary>What to train with. One worker trains as a single process, which refuses fewer objectives.</summary>
    public Worker? Worker => Count > 1 ? worker : null;

    /// <summary>Cancelled when the job fails. Long work must watch it, as a lone worker waits for nobody.</summary>
    public CancellationToken Failed => worker.Failed;

    public Device Gpu => context.ChooseGpu(worker.LocalRank);

    /// <summary>Starts the rendezvous of a job whose workers will call this machine by the name given.</summary>
    public static Rendezvous Host(JobTimeouts timeouts, int workers, string host) => Rendezvous.Start(
        workers, new IPEndPoint(ListeningAddress.Of(host, new Deadline(timeouts.Silence)), 0), timeouts: timeouts);

    /// <summary>Joins a job, runs this worker's part, and tells the others of any failure.</summary>
    /// <param name="task">What to do.</param>
    /// <param name="address">Where the job is.</param>
    /// <param name="context">What this worker has been given, with its rank.</param>
    /// <param name="readRows">Gives the rows. Its token is cancelled if the job fails meanwhile.</param>
    /// <returns>The task's result, which is empty if no worker has rows.</returns>
    public static byte[] Run(
        JointTask task, RendezvousAddress address, TaskContext context, Func<CancellationToken, Partition> readRows)
    {
        using Worker worker = Worker.Join(new WorkerOptions
        {
            Host = address.Host.Trim('[', ']'),
            Port = address.Port,
            Secret = address.Secret,
            Rank = context.Rank,
            Timeouts = task.Timeouts(),
        });
        try
        {
            using Partition rows = readRows(worker.Failed);
            var workers = new WorkerGroup(worker, context);
            return workers.HaveRows(rows) ? task.Run(rows, workers) : [];
        }
        catch (OperationCanceledException)
        {
            worker.ThrowIfFailed();
            throw;
        }
        catch (Exception error)
        {
            worker.Abort(TaskLog.CauseOf(error));
            throw;
        }
    }

    public bool HaveRows(Partition own) => Gather([own.RowCount]).Sum() > 0;

    /// <summary>Every worker's value, by rank.</summary>
    public T[] Gather<T>(T own, JsonTypeInfo<T> type) => worker.Gather(own, type);

    /// <summary>Every worker's values, end to end in rank order.</summary>
    public T[] Gather<T>(ReadOnlySpan<T> own)
        where T : unmanaged =>
    [
        .. worker.Allgather(MemoryMarshal.AsBytes(own))
            .SelectMany(bytes => MemoryMarshal.Cast<byte, T>(bytes.AsSpan()).ToArray()),
    ];

    /// <summary>The total of each sum over the workers, which all have the same keys.</summary>
    public Dictionary<string, double> Sum(Dictionary<string, ExactSum> own)
    {
        Dictionary<string, ExactSum>[] all = Gather(own, TaskJson.Default.DictionaryStringExactSum);
        return own.Keys.ToDictionary(key => key, key => ExactSum.Total([.. all.Select(sums => sums[key])]));
    }

    /// <summary>The total of each sum over the workers, which all have as many.</summary>
    public double[] Sum(ExactSum[] own)
    {
        ExactSum[][] all = Gather(own, TaskJson.Default.ExactSumArray);
        return [.. own.Select((_, place) => ExactSum.Total([.. all.Select(sums => sums[place])]))];
    }

    /// <summary>What all the workers have logged, each once.</summary>
    public string[] Warnings() =>
        [.. Gather([.. context.Log.Warnings], TaskJson.Default.StringArray).SelectMany(own => own).Distinct()];

    public double Sum(ExactSum own) => ExactSum.Total(Gather(own, TaskJson.Default.ExactSum));
}

/// <summary>Where a job's rendezvous listens. It is not a record, so that printing cannot reveal the secret.</summary>
internal sealed class RendezvousAddress(string host, int port, string secret)
{
    public string Host => host;

    public int Port => port;

    public string Secret => secret;
}
