using System.Diagnostics;
using Kindling.Tests.Support;

namespace Kindling.Tests.Serving;

// These measure the whole process, so no other test may run beside them.
[CollectionDefinition(nameof(ServingTests), DisableParallelization = true)]
[Collection(nameof(ServingTests))]
public class ServingTests
{
    private static readonly Toy Rows = Toy.Make();

    [Fact]
    public Task PredictingWhileAnotherThreadDisposesIsRightOrRefused() =>
        RaceWithDispose(booster => booster.Predict(Rows.Values, Rows.Rows));

    [Fact]
    public Task ReadingTreesWhileAnotherThreadDisposesIsRightOrRefused() => RaceWithDispose(booster => booster.Dump());

    [Fact]
    public void ModelsMadeFromAnotherOutliveIt()
    {
        using DMatrix data = Rows.Dense();
        Booster original = Booster.Train(data, Fit.Small, 3);
        string[] trees = original.Dump();
        using Booster slice = original.Slice(1..), named = original.WithAttribute("owner", "me");
        using Booster longer = Booster.Train(data, Fit.Small, 1, new() { InitialModel = original });

        original.Dispose();

        Assert.Equal(trees[1..], slice.Dump());
        Assert.Equal(trees, named.Dump());
        Assert.Equal(trees, longer.Dump()[..3]);
    }

    [Fact]
    public void TenMillionCallsLeaveMemoryFlat()
    {
        using Booster booster = Rows.Dense().Train(rounds: 1);
        (float[] row, float[] output) = (Rows.Row(0), new float[1]);
        void Call(int times)
        {
            for (int call = 0; call < times; call++)
            {
                booster.Predict(row, output);
            }
        }

        Call(100_000);
        GC.Collect();
        long resident = Environment.WorkingSet;

        // A background collection counts the unused part of a thread's allocation buffer as allocated. This empties it.
        GC.Collect();
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        Call(10_000_000);

        Assert.Equal(allocated, GC.GetAllocatedBytesForCurrentThread());

        // The smallest native leak, one block of 16 bytes a call, would be 160 MB.
        Assert.InRange(Environment.WorkingSet - resident, long.MinValue, 40 << 20);
    }

    [SkippableTheory]
    [InlineData(1, 0, 1)]
    [InlineData(3, 0, 3)]
    [InlineData(1, 4, 4)]
    public async Task TheDefaultThreadsAreThoseThatTheRuntimeAllows(int allowed, int requested, int expected)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Threads are counted in /proc.");

        // The variable sets ProcessorCount as a container's CPU quota does, but only when a process starts.
        using Process counter = Process.Start(
            new ProcessStartInfo("dotnet", [typeof(ThreadCounter).Assembly.Location, $"{requested}"])
            {
                Environment = { ["DOTNET_PROCESSOR_COUNT"] = $"{allowed}" },
                RedirectStandardOutput = true,
            })!;
        string output = await counter.StandardOutput.ReadToEndAsync();
        await counter.WaitForExitAsync();

        Assert.Equal((0, $"{expected}"), (counter.ExitCode, output));
    }

    [Fact]
    public void AWrongRowOrOutputOrADisposedMatrixIsRefused()
    {
        DMatrix data = Rows.Dense();
        using Booster booster = Booster.Train(data, Fit.Small, 1);

        Assert.Contains(
            "5 features", Assert.Throws<DataValidationException>(() => booster.Predict(new float[4])).Message);
        Assert.Throws<ArgumentException>(() => booster.Predict(Rows.Row(0), Span<float>.Empty));
        Assert.Throws<ArgumentException>(() => booster.Predict(data, new float[Rows.Rows - 1]));
        Assert.Empty(DMatrix.FromDense(default, 0, Toy.Columns).PredictWith(booster));
        data.Dispose();
        Assert.Throws<ObjectDisposedException>(() => booster.Predict(data));
        Assert.Throws<ObjectDisposedException>(() => Booster.Train(data, Fit.Small, 1));
    }

    private static async Task RaceWithDispose<T>(Func<Booster, T[]> use)
    {
        using Booster original = Rows.Dense().Train();
        T[] expected = use(original);
        for (int trial = 0; trial < 20; trial++)
        {
            Booster booster = original.Reload();
            using var started = new CountdownEvent(3);
            void UseUntilDisposed()
            {
                Assert.Equal(expected, use(booster));
                started.Signal();
                while (true)
                {
                    Assert.True(expected.AsSpan().SequenceEqual(use(booster)));
                }
            }

            Task[] threads = [.. Enumerable.Range(0, 3).Select(
                _ => Task.Factory.StartNew(UseUntilDisposed, TaskCreationOptions.LongRunning))];
            started.Wait(TimeSpan.FromMinutes(1));
            booster.Dispose();

            foreach (Task thread in threads)
            {
                await Assert.ThrowsAsync<ObjectDisposedException>(() => thread);
            }
        }
    }
}
