using Kindling.Distributed;
using Kindling.Tests.Distributed;

namespace Kindling.Cuda.Tests;

/// <summary>Workers on several emulated GPUs. The emulated library holds the stand-in for NCCL too.</summary>
public sealed class NcclTests
{
    private const string OnGpu = "subsample=0.7 device=cuda";

    [SkippableTheory]
    [InlineData(2, "amount", "colsample_bynode=0.7")]
    [InlineData(4, "kind", "objective=multi:softprob multi_strategy=multi_output_tree")]
    [InlineData(4, "flag", "objective=binary:logistic grow_policy=lossguide max_leaves=6")]
    public async Task TheGpusGiveTheModelOfOneCpu(int count, string label, string parameters)
    {
        Emulator.Require();
        ArrowColumns columns = Shards.Columns(label) with { Weight = "weight" };
        long collectives = Emulator.Collectives;

        byte[][] models = await Run(
            count, worker => Shards.Train(worker, $"{parameters} {OnGpu}:{worker.Rank}", columns, rounds: 2));

        byte[] expected = Shards.Train(null, $"{parameters} {OnGpu} device=cpu", columns, rounds: 2);
        Assert.All(models, model => Assert.Equal(expected, model));
        Assert.True(Emulator.Collectives > collectives);
    }

    [SkippableFact]
    public async Task ALevelWaitsOnceAsItDoesOnOneGpu()
    {
        async Task<long> CountWaits(int depth)
        {
            Emulator.Require();
            long before = Emulator.Drains;
            await Run(2, worker => Shards.Train(worker, $"max_depth={depth} device=cuda:{worker.Rank}", rounds: 3));
            return Emulator.Drains - before;
        }

        // The deeper trees have one more level, in each of 3 rounds on each of 2 workers.
        Assert.Equal(3 * 2, await CountWaits(depth: 3) - await CountWaits(depth: 2));
    }

    [SkippableFact]
    public async Task WithoutNcclTheyGoThroughTheHost()
    {
        Emulator.RequireItOrAGpu();

        byte[][] models = await Job.Run(2, worker => Shards.Train(worker, OnGpu, rounds: 2));

        Assert.All(models, model => Assert.Equal(Shards.Train(null, $"{OnGpu} device=cpu", rounds: 2), model));
    }

    [SkippableFact]
    public async Task AnAsynchronousErrorStopsAllAndTheNextFitWorks()
    {
        Emulator.Require();
        Emulator.FailCollective(9);
        await AssertAllFail(
            "NCCL failed to sum the histograms", worker => Shards.Train(worker, $"{OnGpu}:{worker.Rank}"));
        await TheGpusGiveTheModelOfOneCpu(2, "amount", "");
    }

    // One worker fails after a few levels, and leaves the others inside a collective that can never finish.
    [SkippableFact]
    public Task AFailureInTheMiddleOfATreeAbortsTheOthers() => AssertAllFail("The GPU failed", worker =>
    {
        bool Sabotage(TrainingProgress progress)
        {
            if (worker.Rank == 0)
            {
                Emulator.FailLaunch(12);
            }

            return false;
        }

        Shards.Train(worker, $"{OnGpu}:{worker.Rank}", training: new() { ShouldStop = Sabotage });
    });

    // The others are inside a collective, and the one that failed cannot abort NCCL until they have left it.
    [SkippableFact]
    public Task TheOthersHearOfAFailureBeforeNcclIsAborted() => AssertAllFail("A bad round", worker =>
    {
        int round = 0;
        Shards.Train(worker, $"{OnGpu}:{worker.Rank}", training: new()
        {
            CustomObjective = (margins, data, gradients, hessians) =>
            {
                data.Labels.Span.CopyTo(gradients);
                hessians.Fill(1);
                if (worker.Rank == 1 && ++round == 2)
                {
                    throw new InvalidOperationException("A bad round.");
                }
            },
        });
    });

    [SkippableFact]
    public async Task ACancellationOfOneStopsAllWithTheSameRounds()
    {
        TrainingCanceledException[] errors = await Run(3, worker =>
        {
            using var cancellation = new CancellationTokenSource();
            int rounds = 0;
            bool Cancel(TrainingProgress progress)
            {
                if (worker.Rank == 1 && ++rounds == 2)
                {
                    cancellation.Cancel();
                }

                return false;
            }

            return Assert.Throws<TrainingCanceledException>(() => Shards.Train(
                worker,
                $"{OnGpu}:{worker.Rank}",
                training: new() { ShouldStop = Cancel },
                cancellation: cancellation.Token));
        });

        Assert.All(errors, error => Assert.Equal(2, error.Booster!.Rounds));
    }

    [SkippableFact]
    public Task TwoWorkersCannotShareAGpu() => AssertAllFail("a GPU of its own", worker => Shards.Train(worker, OnGpu));

    [SkippableFact]
    public Task AnAbsentLibraryIsNamed() =>
        AssertAllFail("NCCL cannot be used: ./absent.so", worker => Shards.Train(worker, OnGpu), "./absent.so");

    /// <summary>Also asserts that no communicator, stream or memory is left.</summary>
    private static async Task<T[]> Run<T>(int count, Func<Worker, T> work, string? nccl = null)
    {
        Emulator.Require();
        long resources = Emulator.LiveResources;
        Emulator.SetDeviceCount(count);
        try
        {
            T[] results = await Job.Run(
                count, work, nccl: nccl ?? Path.Combine(AppContext.BaseDirectory, Emulator.FileName));
            Assert.InRange(Emulator.LiveResources, 0, resources);
            return results;
        }
        finally
        {
            Emulator.SetDeviceCount(1);
        }
    }

    private static async Task AssertAllFail(string cause, Action<Worker> work, string? nccl = null) => Assert.All(
        await Run(3, worker => Assert.ThrowsAny<Exception>(() => work(worker)), nccl),
        error => Assert.Contains(cause, error.Message, StringComparison.Ordinal));
}
