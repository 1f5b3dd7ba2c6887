using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Kindling.Distributed;

namespace Kindling.Tests.Distributed;

/// <summary>What the network between workers can see and do.</summary>
public sealed class EncryptionTests
{
    [Fact]
    public async Task NoNameLabelOrValueCrossesBetweenWorkersInTheClear()
    {
        static byte[] Train(Worker? worker)
        {
            using DMatrix data = Shards.Of(worker, new() { Labels = ["town"], Features = ["size", "noise", "kind"] });
            return Shards.BytesOf(Booster.Train(data, Shards.Parse(""), rounds: 2, new() { Worker = worker }));
        }

        byte[] values = [.. BitConverter.GetBytes(81_234.56), .. BitConverter.GetBytes(97_531.24)];
        using var job = new RelayedJob();

        (byte[] Model, long Sent)[] results = await job.Run(worker =>
        {
            Assert.All(worker.Allgather(values), received => Assert.Equal(values, received));
            return (Train(worker), worker.BytesSent);
        });

        byte[] seen = [.. job.ToWorkers.SelectMany(relay => relay.Seen)];
        Assert.All(results, result => Assert.Equal(Train(null), result.Model));
        Assert.InRange(results.Sum(result => result.Sent), 1, seen.Length);
        Assert.All([values, Utf8("noise"), Utf8("town 20")], secret => Assert.Equal(-1, seen.AsSpan().IndexOf(secret)));
    }

    [Fact]
    public async Task NothingCrossesToTheRendezvousInTheClear()
    {
        const string Cause = "'Ada Lovelace' is not a number";
        using var job = new RelayedJob();
        using var joined = new Barrier(2);

        Exception[] errors = await job.Run(worker =>
        {
            joined.SignalAndWait(Job.Patience);
            worker.Abort(Cause);
            return Record.Exception(worker.ThrowIfFailed);
        });

        byte[] seen = job.ToRendezvous.Seen;
        Assert.All(errors, error => Assert.EndsWith(Cause, error.Message, StringComparison.Ordinal));
        Assert.All(
            ["Lovelace", "127.0.0.1", job.Rendezvous.Secret],
            secret => Assert.Equal(-1, seen.AsSpan().IndexOf(Utf8(secret))));
    }

    [Fact]
    public async Task BytesThatChangeOnTheWayFailTheJob()
    {
        using var job = new RelayedJob();
        using var joined = new Barrier(2, _ => job.ToWorkers.ToList().ForEach(relay => relay.IsFaulty = true));

        Exception?[] errors = await job.Run(worker =>
        {
            joined.SignalAndWait(Job.Patience);
            return Record.Exception(() => worker.Allreduce(new long[100], Interop.KindlingReduction.Sum));
        });

        Assert.All(errors, error => Assert.IsType<DistributedException>(error));
    }

    [Theory]
    [InlineData(3, 2_000)]
    [InlineData(1_001, 6_000_000)]
    public async Task BytesArriveWholeHoweverTheNetworkCutsThem(int pieceSize, int length)
    {
        byte[][] parts = [RandomNumberGenerator.GetBytes(length), RandomNumberGenerator.GetBytes(length + 1)];
        using var job = new RelayedJob();
        using var joined = new Barrier(2, _ => job.ToWorkers.ToList().ForEach(relay => relay.PieceSize = pieceSize));

        byte[][][] gathered = await job.Run(worker =>
        {
            joined.SignalAndWait(Job.Patience);
            return worker.Allgather(parts[worker.Rank]);
        });

        Assert.All(gathered, all => Assert.True(all.Zip(parts).All(pair => pair.First.SequenceEqual(pair.Second))));
    }

    /// <summary>A proxy that inspects TLS has a session with each end, and passes on all that they say.</summary>
    [Fact]
    public async Task AProxyThatOpensTheEncryptionIsTurnedAway()
    {
        using Rendezvous rendezvous = Rendezvous.Start(1);
        using var proxy = new TcpListener(IPAddress.Loopback, 0);
        proxy.Start();
        Task<Worker> joining = Join(proxy, rendezvous.Secret);
        using var caller = new SslStream(new NetworkStream(await proxy.AcceptSocketAsync(), ownsSocket: true));
        using var onward = new TcpClient("127.0.0.1", rendezvous.Port);
        using var host = new SslStream(onward.GetStream(), false, (_, _, _, _) => true);
        using var identity = new ListenerCertificate();

        await caller.AuthenticateAsServerAsync(identity.Options);
        await host.AuthenticateAsClientAsync("");
        _ = caller.CopyToAsync(host);
        _ = host.CopyToAsync(caller);

        Job.AssertCause(await Assert.ThrowsAnyAsync<Exception>(() => joining), null, "another secret");
        Assert.Equal(0, await Job.Start(Job.Options(rendezvous, 0), Job.Meet));
    }

    [Fact]
    public async Task AWorkerTrustsNoServerWithoutTheSecretAndDoesNotSendIt()
    {
        const string Secret = "a secret of the test's own";
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        Task<Worker> joining = Join(server, Secret);
        using var caller = new SslStream(new NetworkStream(await server.AcceptSocketAsync(), ownsSocket: true));
        using var identity = new ListenerCertificate();
        await caller.AuthenticateAsServerAsync(identity.Options);

        caller.Write("kindling2"u8);
        byte[] heard = new byte[32];
        await caller.ReadExactlyAsync(heard);
        caller.Write(heard); // its own proof, reflected

        Job.AssertCause(await Assert.ThrowsAnyAsync<Exception>(() => joining), null, "another secret");
        Assert.Equal(0, await caller.ReadAsync(new byte[1]));
        Assert.Equal(-1, heard.AsSpan().IndexOf(Utf8(Secret)));
        Assert.Equal(-1, heard.AsSpan().IndexOf(Handshake.Key(Secret)));
    }

    [Fact]
    public async Task AJobOfAVersionWithoutTlsIsRefusedAtOnce()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        Task<Worker> joining = Join(server, "a secret of the test's own");
        using Socket caller = await server.AcceptSocketAsync();

        caller.Send([.. "kindling1"u8, .. new byte[32]]);

        Job.AssertCause(await Assert.ThrowsAnyAsync<Exception>(() => joining), null, "not a job of this version");
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static Task<Worker> Join(TcpListener server, string secret) => Job.Start(() =>
        Worker.Join(new() { Host = "127.0.0.1", Port = ((IPEndPoint)server.LocalEndpoint).Port, Secret = secret }));
}
