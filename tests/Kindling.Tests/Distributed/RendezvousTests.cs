using System.Net.Sockets;
using System.Text;
using Kindling.Distributed;

namespace Kindling.Tests.Distributed;

// Some deadlines here are short, and another test's garbage collection would pause the healthy workers too.
[CollectionDefinition(nameof(RendezvousTests), DisableParallelization = true)]
[Collection(nameof(RendezvousTests))]
public sealed class RendezvousTests
{
    [Fact]
    public async Task WorkersWithoutARankTakeTheFreeOnes()
    {
        using Rendezvous rendezvous = Rendezvous.Start(3);
        int?[] asked = [null, 1, null];

        var places = await Task.WhenAll(asked.Select(rank => Job.Start(
            Job.Options(rendezvous, rank), worker =>
                (worker.Rank, worker.LocalRank, worker.LocalCount, Job.Meet(worker)))));

        Assert.Equal(1, places[1].Rank);
        Assert.Equal([(0, 0, 3, 3L), (1, 1, 3, 3L), (2, 2, 3, 3L)], places.Order());
    }

    [Fact]
    public async Task SilentAndMalformedCallersDoNotDisturbTheJob()
    {
        using Rendezvous rendezvous = Rendezvous.Start(2);
        byte[][] sayings = [[], [1], new byte[5000], "GET / HTTP/1.1\r\n\r\n"u8.ToArray()];
        List<TcpClient> callers = [];
        for (int caller = 0; caller < 2 * Listener.MostUnauthenticated; caller++)
        {
            callers.Add(new TcpClient("127.0.0.1", rendezvous.Port));
            callers[^1].Client.Send(sayings[caller % sayings.Length]);
        }

        await AssertItRuns(rendezvous);
        callers.ForEach(caller => caller.Dispose());
    }

    [Theory]
    [InlineData(Channel.FrameLimit + 1, "")]
    [InlineData(-1, "")]
    [InlineData(2, "{}")]
    [InlineData(4, "null")]
    public async Task ABadFrameEndsOnlyItsOwnConnection(int length, string text)
    {
        using Rendezvous rendezvous = Rendezvous.Start(2);
        using Channel channel = Job.Open(rendezvous);

        channel.Write([.. BitConverter.GetBytes(length), .. Encoding.UTF8.GetBytes(text)], new Deadline(Job.Patience));

        // A server that waited for the frame would keep the connection for the whole of a step.
        IOException error = Assert.Throws<IOException>(() => channel.Read(1, new Deadline(Channel.StepTime * 0.9)));
        Assert.StartsWith("The connection", error.Message, StringComparison.Ordinal);
        await AssertItRuns(rendezvous);
    }

    [Fact]
    public async Task AWorkerOfAnotherJobIsTurnedAway()
    {
        using Rendezvous earlier = Rendezvous.Start(2);
        using Rendezvous rendezvous = Rendezvous.Start(2);

        AssertRefused(Job.Options(rendezvous, 0, secret: earlier.Secret), "another secret");
        AssertRefused(Job.Options(rendezvous, 2), "The rank is 2, but the job's ranks are 0 to 1.");
        AssertRefused(Job.Options(rendezvous, 0, count: 3), "one of 3, but the job has 2");
        await AssertItRuns(rendezvous);
        AssertRefused(Job.Options(rendezvous, 1), "has all its workers");
    }

    [Fact]
    public void TooFewWorkersIsAnErrorThatNamesBothNumbers()
    {
        using Rendezvous rendezvous = Rendezvous.Start(3, timeouts: new() { Join = TimeSpan.FromSeconds(1) });

        AssertRefused(
            Job.Options(rendezvous, 1), "Only 1 of 3 workers joined within 1 s. No worker has the rank 0 or 2.");
    }

    [Fact]
    public async Task AWorkerThatFallsSilentFailsTheJob()
    {
        using Rendezvous rendezvous = Rendezvous.Start(3, timeouts: new() { Silence = TimeSpan.FromSeconds(3) });
        using Channel silent = Job.Open(rendezvous);
        silent.Post(new Hello(2, Machine: "there"));

        Exception error = await Assert.ThrowsAnyAsync<Exception>(() => Job.Start(Job.Options(rendezvous, 0), Job.Meet));

        Job.AssertCause(error, 2, "Worker 2 on there was lost. There was no answer for 3 s.");
    }

    [Fact]
    public async Task AWorkerThatStallsIsNamedByAll() => Assert.All(
        await Job.Fail(
            4,
            worker =>
            {
                if (worker.Rank == 2)
                {
                    worker.Failed.WaitHandle.WaitOne();
                }

                Job.Meet(worker);
            },
            new() { Stall = TimeSpan.FromSeconds(3) }),
        error => Job.AssertCause(error, 2, "has stalled. The others waited 3 s for it."));

    [Fact]
    public void AWaitingWorkerThatLosesItsProcessorIsNotReportedAsStalled()
    {
        using Rendezvous rendezvous = Rendezvous.Start(4);
        Channel Join(int rank, params bool[] waits)
        {
            Channel channel = Job.Open(rendezvous);
            channel.Post(new Hello(rank));
            foreach (bool isWaiting in waits)
            {
                channel.Post(new Heartbeat(isWaiting));
                Assert.IsType<Heartbeat>(channel.Receive(new Deadline(Job.Patience)));
            }

            return channel;
        }

        using Channel paused = Join(0, true, false), late = Join(1, false), reporter = Join(2, true);
        reporter.Post(new Stalled("3 s"));

        Job.AssertCause(
            Assert.IsType<Failure>(reporter.Receive(new Deadline(Job.Patience))).ToException(), 1, "has stalled");
    }

    [Fact]
    public async Task AWorkerThatLeavesEarlyIsNamed()
    {
        Exception?[] errors = await Job.Run(
            3, worker => worker.Rank == 1 ? null : Record.Exception(() => Job.Meet(worker)));

        Assert.All([errors[0], errors[2]], error => Job.AssertCause(error!, 1, "Worker 1 left while"));
    }

    [Fact]
    public async Task TheRendezvousCanStopItsWorkers()
    {
        using Rendezvous rendezvous = Rendezvous.Start(2);
        Task<long> waiting = Job.Start(Job.Options(rendezvous, 0), Job.Meet);

        rendezvous.Abort("The driver has gone.");

        Job.AssertCause(await Assert.ThrowsAnyAsync<Exception>(() => waiting), null, "The driver has gone.");
    }

    [Fact]
    public void AShortSecretIsRefused() => Assert.Throws<ArgumentException>(() => Rendezvous.Start(2, secret: "short"));

    private static void AssertRefused(WorkerOptions options, string cause) =>
        Job.AssertCause(Record.Exception(() => Worker.Join(options)), null, cause);

    private static async Task AssertItRuns(Rendezvous rendezvous) => Assert.Equal(
        (long[])[1, 1],
        await Task.WhenAll(
            Job.Start(Job.Options(rendezvous, 0), Job.Meet), Job.Start(Job.Options(rendezvous, 1), Job.Meet)));
}
