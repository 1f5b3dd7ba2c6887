namespace Kindling.Tests.Distributed;

public sealed class FailureTests
{
    [Theory]
    [InlineData("eta=0.1", "size,noise,town", null,
        "the parameter eta: worker 0 has 0.3 by default, but worker 2 has 0.1.")]
    [InlineData("", "size,town", null, "the number of features: worker 0 has 3, but worker 2 has 2.")]
    [InlineData("", "noise,size,town", null, "the name of feature 0: worker 0 has 'size', but worker 2 has 'noise'.")]
    [InlineData(
        "", "size,noise,town", "weight", "each row in the training data: worker 1 has none, but worker 2 has one.")]
    public async Task ADisagreementIsFoundBeforeTheFirstTree(
        string parameters, string features, string? weight, string cause)
    {
        ArrowColumns columns = Shards.Columns() with { Features = features.Split(','), Weight = weight };

        Exception[] errors = await Job.Fail(3, worker =>
            Shards.Train(worker, worker.Rank == 2 ? parameters : "", worker.Rank == 2 ? columns : null, rounds: 0));

        Assert.All(errors, error => Job.AssertCause(error, 2, cause));
    }

    [Fact]
    public async Task SchedulesMustAgree() => Assert.All(
        await Job.Fail(2, worker =>
            Shards.Train(
                worker, training: new() { LearningRateSchedule = round => 0.5 / (1 + (round / 2 * worker.Rank)) })),
        error => Job.AssertCause(error, null, "the learning rate of round 2"));

    [Theory]
    [InlineData(null)]
    [InlineData("valid")]
    public async Task ABadLabelStopsTheOthersWithItsCause(string? set)
    {
        Exception[] errors = await Job.Fail(3, worker =>
        {
            using DMatrix good = DMatrix.FromDense(new float[] { 1, 2 }, 2, 1, new float[] { 0, 1 });
            using DMatrix other = DMatrix.FromDense(
                new float[] { 1, 2 }, 2, 1, new float[] { 0, worker.Rank == 1 ? 7 : 1 });
            TrainingOptions training =
                new() { Worker = worker, Validation = [new("valid", set is null ? good : other)] };
            Booster.Train(set is null ? other : good, Shards.Parse("objective=binary:logistic"), 3, training);
        });

        var fault = Assert.IsType<DataValidationException>(errors[1]);
        Assert.Equal((1, set), (fault.Row, fault.Set));
        Assert.All([errors[0], errors[2]], error => Job.AssertCause(error, 1, $"Worker 1 failed: {fault.Message}"));
    }

    [Fact]
    public async Task AnExceptionInACallbackStopsTheOthersWithItsCause()
    {
        Exception[] errors = await Job.Fail(5, worker => Shards.Train(worker, training: new()
        {
            ShouldStop = progress =>
                worker.Rank == 0 && progress.Round == 3 ? throw new IOException("The disk is full.") : false,
        }));

        Assert.IsType<IOException>(errors[0]);
        Assert.All(errors[1..], error => Job.AssertCause(error, 0, "Worker 0 failed: The disk is full."));
    }

    [Fact]
    public async Task ACancellationEndsAWaitForAnotherWorker()
    {
        Exception[] errors = await Job.Fail(2, worker =>
        {
            using var cancellation = new CancellationTokenSource();
            if (worker.Rank == 0)
            {
                cancellation.CancelAfter(200);
            }
            else
            {
                worker.Failed.WaitHandle.WaitOne();
            }

            Shards.Train(worker, cancellation: cancellation.Token);
        });

        Assert.Null(Assert.IsType<TrainingCanceledException>(errors[0]).Booster);
        Job.AssertCause(errors[1], 0, "cancel");
    }

    [Theory]
    [InlineData("objective=survival:cox", false, "Use survival:aft with several workers.")]
    [InlineData("", true, "A custom metric would see only one worker's rows")]
    public async Task WhatCannotBeShardedSaysSo(string parameters, bool hasMetric, string cause) => Assert.All(
        await Job.Fail(3, worker => Shards.Train(
            worker, parameters, training: new() { CustomMetrics = hasMetric ? [new("own", (_, _) => 0, false)] : [] })),
        error => Assert.Contains(cause, error.Message, StringComparison.Ordinal));
}
