using System.Net;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Kindling.Interop;
using static System.FormattableString;

namespace Kindling.Distributed;

/// <summary>
/// One of the workers of a job, connected to the others. Give it to <see cref="TrainingOptions.Worker"/> to train on
/// the rows of them all. Workers share no state, so several may be threads of one process.
/// </summary>
/// <remarks>It serves one training at a time, and several in turn. After a failure it serves no more.</remarks>
public sealed class Worker : IDisposable
{
    private readonly Roster _roster;
    private readonly Links _links;

    private Worker(WorkerOptions options, Roster roster, HeartbeatMonitor heartbeat, Channel?[] channels)
    {
        (Options, _roster, Heartbeat) = (options, roster, heartbeat);
        _links = new Links(Rank, channels, heartbeat);
        Collectives = new Collectives(Rank, Count, _links);
    }

    /// <summary>The place of this worker's rows among all, from zero.</summary>
    public int Rank => _roster.Rank;

    /// <summary>The workers in the job.</summary>
    public int Count => _roster.EndPoints.Length;

    /// <summary>Its place among the workers on this machine, by which to choose a GPU.</summary>
    public int LocalRank => _roster.LocalRank;

    /// <summary>The workers on this machine, among which to share its processors.</summary>
    public int LocalCount => _roster.LocalCount;

    /// <summary>The bytes that it has sent to the others so far, before encryption. NCCL's are not counted.</summary>
    public long BytesSent => _links.BytesSent;

    /// <summary>Cancelled when the job fails, so that other work, such as reading rows, can stop too.</summary>
    public CancellationToken Failed => Heartbeat.Failed;

    internal WorkerOptions Options { get; }

    internal HeartbeatMonitor Heartbeat { get; }

    internal Collectives Collectives { get; }

    /// <summary>Waits until every worker has joined, and connects to the others.</summary>
    /// <exception cref="DistributedException">This worker was refused, or the job failed or timed out.</exception>
    public static Worker Join(WorkerOptions options, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentException.ThrowIfNullOrEmpty(options.Host);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.Port);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(options.Port, IPEndPoint.MaxPort);
        byte[] key = Handshake.Key(options.Secret);
        Channel channel = Dialer.Connect(options.Host, options.Port, key, options.Timeouts.Join, cancellationToken);
        try
        {
            // Peers are listened for only at the address by which the rendezvous was reached.
            using var listener = new Listener(new IPEndPoint(channel.LocalAddress, 0));
            var hello = new Hello(options.Rank, options.WorkerCount, listener.Port, Dns.GetHostName());
            var heartbeat = new HeartbeatMonitor(channel, hello, options.Timeouts);
            return ConnectToPeers(options, heartbeat, listener, cancellationToken);
        }
        catch
        {
            channel.Dispose();
            throw;
        }
    }

    /// <summary>Gives every worker's bytes, by rank. All must call it, and not during a training.</summary>
    /// <exception cref="DistributedException">The job has failed.</exception>
    internal unsafe byte[][] Allgather(ReadOnlySpan<byte> bytes)
    {
        long[] offsets = new long[Count + 1];
        offsets.AsSpan(Rank + 1).Fill(bytes.Length);
        Allreduce(offsets, KindlingReduction.Sum);
        byte[] all = new byte[checked((int)offsets[Count])];
        bytes.CopyTo(all.AsSpan((int)offsets[Rank]));
        fixed (byte* start = all)
        {
            Collectives.Allgather(start, offsets);
        }

        return [.. offsets.Zip(offsets[1..], (first, end) => all[(int)first..(int)end])];
    }

    /// <summary>
    /// Stops every worker with this cause, unless the job has failed already. Training does so by itself; this is for
    /// a failure outside it. Any thread may call it.
    /// </summary>
    public void Abort(string cause)
    {
        ArgumentNullException.ThrowIfNull(cause);
        Heartbeat.Report(new Failure(Invariant($"Worker {Rank} failed: {cause}"), Rank));
    }

    /// <summary>Throws the job's first cause of failure, if it has one.</summary>
    /// <exception cref="DistributedException">The job has failed.</exception>
    internal void ThrowIfFailed() => Heartbeat.ThrowIfFailed();

    /// <summary>Leaves the job. Any worker that still needs this one fails.</summary>
    public void Dispose()
    {
        Heartbeat.Dispose();
        _links.Dispose();
    }

    /// <summary>Every worker's value, by rank.</summary>
    internal T[] Gather<T>(T own, JsonTypeInfo<T> type) => Array.ConvertAll(
        Allgather(JsonSerializer.SerializeToUtf8Bytes(own, type)), bytes => JsonSerializer.Deserialize(bytes, type)!);

    internal unsafe void Allreduce(Span<long> values, KindlingReduction reduction)
    {
        fixed (long* start = values)
        {
            Collectives.Allreduce(start, values.Length, reduction);
        }
    }

    private static Worker ConnectToPeers(
        WorkerOptions options, HeartbeatMonitor heartbeat, Listener listener, CancellationToken cancellation)
    {
        Roster roster = heartbeat.AwaitRoster(cancellation);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, heartbeat.Failed);
        try
        {
            int[] peers = Collectives.Peers(roster.Rank, roster.EndPoints.Length);
            Channel?[] channels = Dialer.ConnectPeers(roster, peers, listener, options, either.Token);
            return new Worker(options, roster, heartbeat, channels);
        }
        catch (Exception error) when (error is IOException or DistributedException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw heartbeat.ReportSymptom(
                new Failure(Invariant($"Worker {roster.Rank} could not connect to its peers. {error.Message}")));
        }
    }
}
