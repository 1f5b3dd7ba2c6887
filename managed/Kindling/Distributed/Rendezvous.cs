using System.Diagnostics;
using System.Net;
using static System.FormattableString;

namespace Kindling.Distributed;

/// <summary>
/// Where the workers of one job meet. It gives out their ranks and addresses, watches their heartbeats, and tells
/// them all of the first failure. It may run in any process that they can reach, and must last as long as they do.
/// </summary>
public sealed class Rendezvous : IDisposable
{
    private const int MostWorkers = 4096;
    private static readonly TimeSpan TimeToLeave = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan WaitReportLifetime = TimeSpan.FromSeconds(2);

    private readonly int _workerCount;
    private readonly JobTimeouts _timeouts;
    private readonly Deadline _joining;
    private readonly IPAddress _address;
    private readonly Listener _listener;

    // Its lock covers the failure and the members' state too.
    private readonly List<Member> _members = [];
    private Failure? _failure;

    private Rendezvous(int workerCount, IPEndPoint endPoint, string secret, JobTimeouts timeouts)
    {
        byte[] key = Handshake.Key(secret);
        (_workerCount, Secret, _timeouts, _joining) = (workerCount, secret, timeouts, new Deadline(timeouts.Join));
        _address = endPoint.Address;
        _listener = new Listener(endPoint);
        _listener.Start(key, Serve);
    }

    /// <summary>The TCP port at which it listens.</summary>
    public int Port => _listener.Port;

    /// <summary>What each worker must prove that it knows. It is never sent.</summary>
    public string Secret { get; }

    /// <summary>Starts listening, on threads of its own.</summary>
    /// <param name="workerCount">The workers to wait for.</param>
    /// <param name="endPoint">Where to listen. By default, a free port that only this machine can reach.</param>
    /// <param name="secret">At least 16 characters. By default, a random one.</param>
    /// <param name="timeouts">How long it waits for the workers to join, and for their heartbeats.</param>
    /// <exception cref="DistributedException">It cannot listen there.</exception>
    public static Rendezvous Start(
        int workerCount, IPEndPoint? endPoint = null, string? secret = null, JobTimeouts? timeouts = null) =>
        workerCount is >= 1 and <= MostWorkers
            ? new(
                workerCount, endPoint ?? new(IPAddress.Loopback, 0), secret ?? Handshake.NewSecret(), timeouts ?? new())
            : throw new ArgumentOutOfRangeException(
                nameof(workerCount), Invariant($"A job has from 1 to {MostWorkers} workers, not {workerCount}."));

    /// <summary>
    /// Stops every worker with this cause, unless the job has failed already. Any thread may call it.
    /// </summary>
    public void Abort(string cause)
    {
        ArgumentNullException.ThrowIfNull(cause);
        Fail(new Failure(cause));
    }

    /// <summary>Gives the workers a few seconds to leave, and then stops any that remain.</summary>
    public void Dispose()
    {
        lock (_members)
        {
            var deadline = new Deadline(TimeToLeave);
            while (_members.Exists(member => member.IsConnected) && !deadline.HasPassed())
            {
                Monitor.Wait(_members, Deadline.PollInterval);
            }

            Abort("The rendezvous was closed.");
            _members.ForEach(member => member.Channel.Dispose());
        }

        _listener.Dispose();
    }

    private void Serve(Channel channel, Hello hello)
    {
        using (channel)
        {
            var member = new Member(channel, hello);
            if (Admit(member) is { } refusal)
            {
                channel.Post(refusal);
                return;
            }

            try
            {
                bool stays = true;
                while (stays)
                {
                    stays = Handle(member, channel.Receive(new Deadline(_timeouts.Silence)));
                }
            }
            catch (Exception error) when (Channel.IsLoss(error))
            {
                Fail(new Failure($"{member} was lost. {error.Message}", member.Rank));
            }

            lock (_members)
            {
                member.IsConnected = false;
                Monitor.PulseAll(_members);
            }
        }
    }

    /// <summary>Gives the reason if it is refused, which leaves the job as it was.</summary>
    private Failure? Admit(Member member)
    {
        lock (_members)
        {
            string? reason = member.Hello switch
            {
                { WorkerCount: int count } when count != _workerCount =>
                    Invariant($"This worker is one of {count}, but the job has {_workerCount}."),
                { Rank: int rank } when rank < 0 || rank >= _workerCount =>
                    Invariant($"The rank is {rank}, but the job's ranks are 0 to {_workerCount - 1}."),
                _ when _members.Count == _workerCount => "The job has all its workers already.",
                { Rank: int rank } when _members.Exists(other => other.Rank == rank) =>
                    Invariant($"Another worker has the rank {rank} already."),
                _ => null,
            };
            if (_failure is not null || reason is not null)
            {
                return _failure ?? new Failure(reason!);
            }

            _members.Add(member);
            if (_members.Count == _workerCount)
            {
                SendRosters();
            }

            return null;
        }
    }

    private void SendRosters()
    {
        var free = new Queue<int>(FreeRanks());
        _members.ForEach(member => member.Rank ??= free.Dequeue());
        Member[] ranked = [.. _members.OrderBy(member => member.Rank)];
        string[] endPoints = Array.ConvertAll(ranked, member => member.EndPoint.ToString());
        string attempt = Handshake.NewSecret();
        foreach (Member[] machine in ranked.GroupBy(member => member.Hello.Machine, (_, members) => members.ToArray()))
        {
            for (int local = 0; local < machine.Length; local++)
            {
                Member member = machine[local];
                member.Channel.Post(new Roster(member.Rank!.Value, local, machine.Length, endPoints, attempt));
            }
        }
    }

    /// <summary>Gives whether the worker stays.</summary>
    private bool Handle(Member member, Message message)
    {
        lock (_members)
        {
            switch (message)
            {
                case Heartbeat heartbeat:
                    member.Waiting = heartbeat.IsWaiting ? new Deadline(WaitReportLifetime) : null;
                    member.LastWait = heartbeat.IsWaiting ? Stopwatch.GetTimestamp() : member.LastWait;
                    member.Channel.Post(heartbeat);
                    if (_members.Count < _workerCount && _joining.HasPassed())
                    {
                        Abort(DescribeAbsence());
                    }

                    return true;
                case Stalled stalled:
                    // On a busy machine, one that does wait may not have run between its last two heartbeats.
                    Member? late = _members.Where(other => other != member && !other.IsWaiting)
                        .MinBy(other => other.LastWait);
                    Fail(late is null
                        ? new Failure($"The workers waited {stalled.Wait} for each other. The network may have failed.")
                        : new Failure($"{late} has stalled. The others waited {stalled.Wait} for it.", late.Rank));
                    return true;
                case Failure failure:
                    Fail(failure);
                    return true;
                case Goodbye:
                    return false;
                default:
                    throw new IOException("It sent a message out of turn.");
            }
        }
    }

    // On many systems a machine's own name is a loopback address to itself.
    private string DescribeAbsence() =>
        Invariant($"Only {_members.Count} of {_workerCount} workers joined within {_joining}. ")
        + $"No worker has the rank {string.Join(" or ", FreeRanks().Take(10))}."
        + (IPAddress.IsLoopback(_address)
            ? $" The rendezvous listens only at {_address}, which other machines cannot reach. For workers on those, "
                + "give it this machine's address on their network."
            : "");

    private IEnumerable<int> FreeRanks() =>
        Enumerable.Range(0, _workerCount).Except(_members.Select(member => member.Rank ?? -1));

    private void Fail(Failure failure)
    {
        lock (_members)
        {
            if (_failure is null)
            {
                _failure = failure;
                _members.ForEach(member => member.Channel.Post(failure));
            }
        }
    }

    private sealed class Member(Channel channel, Hello hello)
    {
        public Channel Channel => channel;

        public Hello Hello => hello;

        public IPEndPoint EndPoint { get; } = new(channel.RemoteAddress, (ushort)hello.Port);

        public int? Rank { get; set; } = hello.Rank;

        /// <summary>Set while it says that it waits for others. It lapses, since a worker may freeze then.</summary>
        public Deadline? Waiting { get; set; }

        public bool IsWaiting => Waiting is { } report && !report.HasPassed();

        /// <summary>The timestamp at which it last said so, or zero.</summary>
        public long LastWait { get; set; }

        public bool IsConnected { get; set; } = true;

        public override string ToString() =>
            Rank is null ? $"A worker on {hello.Machine}" : Invariant($"Worker {Rank} on {hello.Machine}");
    }
}
