using System.Collections.Concurrent;
using Kindling.Tests.Support;

namespace Kindling.Tests.Training;

public class SideBySideTests
{
    private static readonly Toy Rows = Toy.Make(400);

    public static TheoryData<int> ThreadCounts => [1, 2, 7];

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    public void FoldsScoreTheSameOnAnyThreads(double dropRate)
    {
        using DMatrix data = Rows.Dense(Toy.Categorical);
        BoosterOptions options = Fit.Small with { LearningRate = 0.8, Subsample = 0.7, DropRate = dropRate };
        double[] Scores(int threads)
        {
            CrossValidationResult result = Booster.CrossValidate(
                data, options with { Threads = threads }, 60, training: new() { EarlyStoppingRounds = 3 });
            return
            [
                result.BestIteration!.Value,
                .. result.History.SelectMany(series => series.Means.Concat(series.StandardDeviations)),
            ];
        }

        Assert.All([2, 7, 16], threads => Assert.Equal(Scores(1), Scores(threads)));
    }

    [Theory]
    [MemberData(nameof(ThreadCounts))]
    public void TheFirstFoldsErrorIsThrown(int threads)
    {
        // Training rows are read first, so only the first fold passes over its own bad row and finds the later one.
        long[] groups = [.. Enumerable.Range(0, Rows.Rows).Select(row => (long)row)];
        var folds = new CrossValidationOptions { GroupIds = groups };
        using DMatrix good = Rows.Dense();
        List<int> rowFolds = [.. Booster.CrossValidate(good, Fit.Small, 0, folds).RowFolds];
        (int early, int late) = (rowFolds.IndexOf(0), rowFolds.LastIndexOf(1));
        using DMatrix bad = (Rows with
        {
            Values = [.. Rows.Values.Select((value, cell) =>
                cell == early * Toy.Columns || cell == late * Toy.Columns ? float.PositiveInfinity : value)],
        }).Dense();

        DataValidationException error = Assert.Throws<DataValidationException>(() =>
            Booster.CrossValidate(bad, Fit.Small with { Threads = threads }, 3, folds));

        Assert.Equal(late, error.Row);
    }

    [Theory]
    [MemberData(nameof(ThreadCounts))]
    public void CancellingStopsTheFolds(int threads)
    {
        using DMatrix data = Rows.Dense();
        using var source = new CancellationTokenSource();
        int rounds = 0;
        bool CancelInThird(TrainingProgress progress)
        {
            if (++rounds == 3)
            {
                source.Cancel();
            }

            return false;
        }

        OperationCanceledException error = Assert.Throws<OperationCanceledException>(() => Booster.CrossValidate(
            data, Fit.Small with { Threads = threads }, 100, null, new() { ShouldStop = CancelInThird }, source.Token));

        Assert.Equal((3, source.Token), (rounds, error.CancellationToken));
    }

    [Theory]
    [MemberData(nameof(ThreadCounts))]
    public void AFailureComesAtItsStepAndLeavesNothingRunning(int atOnce)
    {
        var threads = new ConcurrentDictionary<Thread, bool>();
        int open = 0;
        IEnumerable<int> Steps(int job)
        {
            Interlocked.Increment(ref open);
            try
            {
                for (int step = 0; ; step++)
                {
                    threads[Thread.CurrentThread] = true;
                    yield return (job, step) is (0, 51) or (2, 50) or (4, 50)
                        ? throw new IOException($"job {job}")
                        : (step * 10) + job;
                }
            }
            finally
            {
                Interlocked.Decrement(ref open);
            }
        }

        using (var jobs = new SideBySide<int>(Enumerable.Range(0, 5).Select(Steps), atOnce))
        {
            Assert.All(Enumerable.Range(0, 50), step => Assert.Equal(Enumerable.Range(step * 10, 5), jobs.Next()));
            Assert.Equal("job 2", Assert.Throws<IOException>(jobs.Next).Message);
        }

        Assert.Equal(0, open);
        Assert.InRange(threads.Count, 1, atOnce);
        Assert.DoesNotContain(threads.Keys, thread => thread != Thread.CurrentThread && thread.IsAlive);
    }

    [Fact]
    public void JobsRunAtTheSameTime()
    {
        using var meeting = new Barrier(3);
        IEnumerable<bool> Meet()
        {
            yield return meeting.SignalAndWait(TimeSpan.FromMinutes(1));
        }

        using var jobs = new SideBySide<bool>([Meet(), Meet(), Meet()], 3);

        Assert.Equal([true, true, true], jobs.Next());
    }

    [Theory]
    [InlineData(1, 200_000, 1, 1, 1)]
    [InlineData(2, 200_000, 1, 2, 1)]
    [InlineData(16, 200_000, 1, 5, 3)]
    [InlineData(9, 200_000, 1, 5, 1)]
    [InlineData(9, 4_000_000, 1, 1, 9)]
    [InlineData(9, 200_000, 26, 1, 9)]
    [InlineData(2, 50_000_000, 1, 1, 2)]
    public void FiveFoldsDivideTheThreadsWhereThatIsQuicker(int threads, long cells, int trees, int atOnce, int each) =>
        Assert.Equal(new ThreadShare(atOnce, each), ThreadShare.Quickest(5, threads, cells, trees));

    [Fact]
    public void FoldsTakeTurnsOnAGpuAndWhereTheyRunTheCallersCode()
    {
        using DMatrix dense = Rows.Dense();
        using var stream = DMatrix.FromBatches(Rows.Batches(50));
        static ThreadShare Share(DMatrix data, TrainingOptions training, Device device = default) => ThreadShare.For(
            5, new TrainingPlan(data, new() { Threads = 2, Device = device }, 1, training, default), data);

        Assert.Equal(new ThreadShare(2, 1), Share(dense, new() { ShouldStop = _ => false }));
        Assert.All(
            [
                Share(stream, new()),
                Share(dense, new(), Device.Cuda),
                Share(dense, new() { CustomObjective = (_, _, _, _) => { } }),
                Share(dense, new() { CustomMetrics = [new("zero", (_, _) => 0)] }),
                Share(dense, new() { LearningRateSchedule = _ => 0.1 }),
            ],
            share => Assert.Equal(new ThreadShare(1, 2), share));
    }
}
