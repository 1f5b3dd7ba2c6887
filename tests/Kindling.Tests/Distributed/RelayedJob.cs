using System.Collections.Concurrent;
using System.Net;
using Kindling.Distributed;

namespace Kindling.Tests.Distributed;

/// <summary>Two workers, whose every connection goes through a <see cref="Relay"/>.</summary>
/// <remarks>
/// Workers learn each other's ports from the rendezvous. So a deputy, which has the secret, stands before that, and
/// gives it a relay's port in place of each worker's own.
/// </remarks>
internal sealed class RelayedJob : IDisposable
{
    private readonly Listener _deputy = new(new IPEndPoint(IPAddress.Loopback, 0));

    public RelayedJob()
    {
        _deputy.Start(Handshake.Key(Rendezvous.Secret), Introduce);
        ToRendezvous = new Relay(_deputy.Port);
    }

    public Rendezvous Rendezvous { get; } = Rendezvous.Start(2);

    public Relay ToRendezvous { get; }

    public ConcurrentBag<Relay> ToWorkers { get; } = [];

    public Task<T[]> Run<T>(Func<Worker, T> work) => Task.WhenAll(Enumerable.Range(0, 2).Select(rank => Job.Start(
        new() { Host = "127.0.0.1", Port = ToRendezvous.Port, Secret = Rendezvous.Secret, Rank = rank }, work)));

    public void Dispose() =>
        Array.ForEach<IDisposable>([Rendezvous, _deputy, ToRendezvous, .. ToWorkers], part => part.Dispose());

    private static void Forward(Channel from, Channel to)
    {
        using (to)
        {
            Assert.True(Channel.IsLoss(Record.Exception(ForwardAll)));
        }

        void ForwardAll()
        {
            while (true)
            {
                to.Post(from.Receive(new Deadline(Job.Patience)));
            }
        }
    }

    private void Introduce(Channel worker, Hello hello)
    {
        var relay = new Relay(hello.Port);
        ToWorkers.Add(relay);
        Channel rendezvous = Job.Open(Rendezvous);
        rendezvous.Post(hello with { Port = relay.Port });
        Listener.StartThread("deputy", () => Forward(rendezvous, worker));
        Forward(worker, rendezvous);
    }
}
