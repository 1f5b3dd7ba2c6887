using Apache.Arrow;
using Kindling.Spark.Tasks;
using static Kindling.Spark.Tests.Jobs;

namespace Kindling.Spark.Tests;

/// <summary>What goes wrong on clusters. Nothing here kills the survivors, which must stop by themselves.</summary>
public sealed class WorkerFailureTests : IDisposable
{
    private static readonly TrainTask Endless = Regression with { Rounds = int.MaxValue };

    private readonly LocalSession _session = new(slots: 3);
    private readonly List<WorkerProcess> _workers = [];

    private LocalFrame Frame => _session.CreateFrame(Sample());

    private RecordBatch Rows => Frame.Place(Regression.On(1))[0];

    public void Dispose()
    {
        _workers.ForEach(worker => worker.Dispose());
        _session.Dispose();
    }

    [Theory]
    [InlineData(0, "rendezvous|[Ww]orker 0")]
    [InlineData(1, "[Ww]orker 1")]
    public void WhenOneDiesInTrainingTheOtherStopsAndTheNextFitWorks(int victim, string culprit)
    {
        Start(Endless, Endless).ForEach(Feed);
        _workers[0].AwaitProgress();
        _workers[victim].Kill();

        Assert.Equal(1, _workers[1 - victim].ExitCode());
        Assert.Matches(culprit, _workers[1 - victim].Log[^1]);
        Assert.Equal(4, Frame.Train(Regression, 2).Rounds);
    }

    [Fact]
    public void AWorkerThatStillWaitsForRowsStopsWithAnothersCause()
    {
        Start(Regression, Regression)[1].Send(Columns.Table(("c0", new[] { 1.0 })));
        Assert.All(_workers, worker => Assert.Equal(1, worker.ExitCode()));
        Assert.Equal("Column 'b b': Spark did not send it.", _workers[1].Log[^1]);
        Assert.Equal("Worker 1 failed: Column 'b b': Spark did not send it.", _workers[0].Log[^1]);
    }

    [Fact]
    public void NoWorkerGivesARowsNumberWithinItsPartition()
    {
        Feed(Start(Regression, Regression)[0]);
        double[] one = [1], infinite = [double.PositiveInfinity];
        _workers[1].Send(Columns.Table(("c0", infinite), ("c1", one), ("c2", one), ("c3", one)));
        _workers[1].SendEnd();
        Assert.All(_workers, worker => Assert.Equal(1, worker.ExitCode()));
        Assert.StartsWith("Column 'a': ", _workers[1].Log[^1]);
        Assert.Equal("Worker 1 failed: " + _workers[1].Log[^1], _workers[0].Log[^1]);
    }

    [Fact]
    public void AWorkerWhoseRowsNeverEndFailsTheJobByTheDeadline()
    {
        TrainTask task = Regression with { StallSeconds = 1 };
        Feed(Start(task, task)[0]);
        Assert.All(_workers, worker => Assert.Equal(1, worker.ExitCode()));

        // On a loaded machine the deadline may pass while they still connect, so either may be the late one.
        Assert.All(_workers, worker => Assert.Matches("waited|waiting", worker.Log[^1]));
    }

    [Fact]
    public void WorkersThatDisagreeFailBeforeTheFirstTree()
    {
        Start(Regression, Regression with { Parameters = ["max_depth=2"] }).ForEach(Feed);
        Assert.All(_workers, worker => Assert.Equal(1, worker.ExitCode()));
        Assert.All(_workers, worker => Assert.Contains(
            "disagree on the parameter max_depth: worker 0 has 6 by default, but worker 1 has 2",
            Assert.Single(worker.Log)));
    }

    [Fact]
    public void WorkersWithDifferentColumnsFailBeforeTheFirstTree()
    {
        Start(Regression, Regression with { Features = new(["a", "b b", "other"]) }).ForEach(Feed);
        Assert.All(_workers, worker => Assert.Equal(1, worker.ExitCode()));
        Assert.All(_workers, worker => Assert.Matches("^The workers disagree on .*other", Assert.Single(worker.Log)));
    }

    [Fact]
    public void ALateWorkerOfAnOldAttemptIsTurnedAway()
    {
        _workers.AddRange(new[] { 0, 0, 1, 1 }.Select(rank => new WorkerProcess().Begin(Regression, rank, 2, "")));
        (WorkerProcess first, WorkerProcess late, WorkerProcess second) = (_workers[1], _workers[2], _workers[3]);
        string[] lines = [.. _workers.Select(worker => worker.ReadLine()!)];
        first.WriteLine($"[{lines[1]}]");

        late.WriteLine($"[{lines[1].Split(' ')[0]} {lines[0].Split(' ')[1]}]");
        Assert.Equal(1, late.ExitCode());
        Assert.Contains("secret", late.Log[^1]);

        second.WriteLine($"[{lines[1]}]");
        Feed(first);
        second.SendEnd();
        Assert.Equal(Frame.Train(Regression).Bytes(), TrainResult.Read(first.ReceiveResult()).Booster.Bytes());
    }

    [Fact]
    public async Task FitsSideBySideDoNotMeet()
    {
        TrainTask[] tasks = [Regression, Regression with { Labels = ["grade"] }];
        byte[][] together =
            await Task.WhenAll(tasks.Select(task => WorkerProcess.OnOwnThread(() => Frame.Train(task, 2).Bytes())));
        Assert.Equal(tasks.Select(task => Frame.Train(task).Bytes()), together);
    }

    [Fact]
    public void NoRowsAnywhereGiveAnEmptyResult() =>
        Assert.Empty(_session.CreateFrame(Sample(0)).RunTogether(Regression.On(2), default));

    private List<WorkerProcess> Start(params JointTask[] tasks)
    {
        _workers.AddRange(WorkerProcess.StartTogether(tasks));
        return _workers;
    }

    private void Feed(WorkerProcess worker)
    {
        worker.Send(Rows);
        worker.SendEnd();
    }
}
