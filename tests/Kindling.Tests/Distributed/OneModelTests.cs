using Kindling.Distributed;

namespace Kindling.Tests.Distributed;

/// <summary>Any workers give the bytes of one process, scores included.</summary>
public sealed class OneModelTests
{
    [Theory]
    [InlineData("amount", "subsample=0.6 colsample_bynode=0.7 eval_metric=mae")]
    [InlineData("amount", "subsample=0.5 sampling_method=gradient_based grow_policy=lossguide max_leaves=9")]
    [InlineData("amount", "rate_drop=0.4 num_parallel_tree=2 booster=dart")]
    [InlineData("amount", "objective=reg:absoluteerror")]
    [InlineData("amount", "objective=reg:quantileerror quantile_alpha=[0.2,0.8]")]
    [InlineData("amount", "objective=reg:expectileerror expectile_alpha=[0.2,0.8]")]
    [InlineData("amount", "objective=reg:tweedie")]
    [InlineData("amount", "objective=reg:pseudohubererror")]
    [InlineData("amount,upper", "multi_strategy=multi_output_tree")]
    [InlineData("amount,upper", "objective=survival:aft")]
    [InlineData("flag", "objective=binary:logistic eval_metric=auc eval_metric=aucpr eval_metric=error")]
    [InlineData("grade", "objective=multi:softprob eval_metric=auc")]
    [InlineData("kind", "objective=multi:softmax")]
    [InlineData("grade", "objective=rank:ndcg lambdarank_pair_method=mean subsample=0.8")]
    [InlineData("flag", "objective=rank:map eval_metric=map@3 eval_metric=auc")]
    public async Task OnUnevenAndEmptyShards(string labels, string parameters)
    {
        bool ranks = parameters.Contains("rank:", StringComparison.Ordinal);
        ArrowColumns columns = Shards.Columns(labels) with { Group = ranks ? "query" : null };

        await AssertOneModel(worker => Shards.Train(worker, parameters, columns), 1, 2, 3);
        await AssertOneModel(worker => Shards.Train(worker, parameters, columns with { Weight = "weight" }), 5);
    }

    [Fact]
    public Task WithBaseMargins() =>
        AssertOneModel(worker => Shards.Train(worker, columns: Shards.Columns() with { BaseMargins = ["size"] }), 3);

    [Fact]
    public async Task WithEarlyStopping()
    {
        byte[] model = await AssertOneModel(
            worker => Shards.Train(worker, "eta=0.9", training: new() { EarlyStoppingRounds = 2 }, rounds: 50), 3);

        using Booster booster = Booster.Load(new MemoryStream(model));
        Assert.InRange(booster.Rounds, 1, 40);
    }

    [Fact]
    public Task WithACustomObjectiveAndSchedule() => AssertOneModel(
        worker => Shards.Train(worker, training: new()
        {
            LearningRateSchedule = round => 1.0 / (2 + round),
            CustomObjective = (margins, data, gradients, hessians) =>
            {
                for (int row = 0; row < margins.Length; row++)
                {
                    (gradients[row], hessians[row]) = (margins[row] - data.Labels.Span[row], 2);
                }
            },
        }),
        3);

    [Fact]
    public Task WhenOnlyOneWorkerAsksToStop() => AssertOneModel(
        worker => Shards.Train(
            worker, training: new() { ShouldStop = progress => progress.Round == 2 && worker?.Rank is null or 1 }),
        3);

    [Fact]
    public async Task BackToBackAndSideBySide() => await Task.WhenAll(Enumerable.Range(0, 2)
        .Select(seed => AssertOneModel(
        worker =>
            [.. Shards.Train(worker, $"subsample=0.5 seed={seed}"), .. Shards.Train(worker, "max_bin=16")], 2, 3)));

    [Fact]
    public async Task AfterACancellationAndAResumeWithOtherWorkers()
    {
        const string Parameters = "subsample=0.7 rate_drop=0.3 booster=dart";
        DirectoryInfo folder = Directory.CreateTempSubdirectory("kindling-");
        string PathOf(Worker worker) => Path.Combine(folder.FullName, $"{worker.Rank}.json");

        Exception[] errors = await Job.Fail(3, worker =>
        {
            using var cancellation = new CancellationTokenSource();
            bool Cancel(TrainingProgress progress)
            {
                if (worker.Rank == 2 && progress.Round == 2)
                {
                    cancellation.Cancel();
                }

                return false;
            }

            TrainingOptions training = new() { CheckpointPath = PathOf(worker), ShouldStop = Cancel };
            Shards.Train(worker, Parameters, training: training, cancellation: cancellation.Token);
        });
        byte[][] resumed = await Job.Run(
            5, worker => Shards.Train(worker, Parameters, training: new() { ResumeFrom = PathOf(worker) }));

        Assert.All(errors, error => Assert.Equal(3, Assert.IsType<TrainingCanceledException>(error).Booster!.Rounds));
        Assert.Equal("0.json", Assert.Single(folder.GetFiles()).Name);
        Assert.All(resumed, model => Assert.Equal(Shards.Train(null, Parameters), model));
        folder.Delete(recursive: true);
    }

    private static async Task<byte[]> AssertOneModel(Func<Worker?, byte[]> train, params int[] counts)
    {
        byte[] expected = train(null);
        foreach (int count in counts)
        {
            Assert.All(await Job.Run(count, train), model => Assert.Equal(expected, model));
        }

        return expected;
    }
}
