using Kindling.Distributed;
using Kindling.Tests.Distributed;

namespace Kindling.Tests.Automatic;

/// <summary>Workers with uneven and empty shards fit the model that one process does.</summary>
public class WorkerTests
{
    [Theory]
    [InlineData("amount", "", null)]
    [InlineData("kind", "cat_statistics=4", null)]
    [InlineData("flag", "validation", 200)]
    [InlineData("kind", "", 300)]
    [InlineData("amount", "groups", 500)]
    [InlineData("amount", "times", 500)]
    [InlineData("grade", "objective=rank:ndcg", 500)]
    public async Task TheyGiveTheSameBytes(string label, string way, int? mostSearchedRows)
    {
        bool ranks = way.Contains("rank", StringComparison.Ordinal);
        ArrowColumns columns =
            Shards.Columns(label) with { Group = ranks ? "query" : null, Weight = ranks ? "weight" : null };
        byte[] Fit(Worker? worker)
        {
            using DMatrix data = Shards.Of(worker, columns);
            using DMatrix validation = Shards.Of(worker, columns, isValidation: true);
            using DMatrix queries = Shards.Of(worker, Shards.Columns("query"));
            float[] keys = queries.Labels.ToArray();
            AutomaticOptions fit = Auto.Quick with
            {
                Worker = worker,
                MostSearchedRows = mostSearchedRows,
                Validation = way == "validation" ? validation : null,
                GroupIds = way == "groups" ? keys.Select(key => (long)key % 37).ToArray() : null,
                Times = way == "times" ? keys.Select(key => (double)key).ToArray() : null,
            };
            return Shards.BytesOf(Booster.Train(data, Shards.Parse(way.Contains('=') ? way : ""), fit));
        }

        byte[] expected = Fit(null);
        Assert.All(await Job.Run(3, Fit), bytes => Assert.Equal(expected, bytes));
    }

    [Fact]
    public async Task AnIdleWorkerOutwaitsATrialThatIsLongerThanTheStallTimeout()
    {
        const int Steps = 60;
        Judges<Standing> outcome = new Judges<int>(1, 2, 3).Select(rounds => new Standing(rounds, 0, [0.5f]));
        int Try(Worker worker)
        {
            Dictionary<string, Judges<Standing>> trials = [];
            var exchange = new TrialExchange(worker, trials, () => { });
            for (int step = 1; worker.Rank == 0 && step <= Steps; step++)
            {
                Thread.Sleep(100);
                exchange.Step("long", step == Steps ? outcome : null);
            }

            while (trials.Count == 0)
            {
                exchange.Meet();
            }

            return trials["long"].Both.Rounds;
        }

        int[] rounds = await Job.Run(2, Try, new() { Stall = TimeSpan.FromSeconds(4) });
        Assert.Equal([3, 3], rounds);
    }

    [Fact]
    public async Task TheyMustAgreeOnTheEffort()
    {
        Exception[] errors = await Job.Fail(2, worker =>
            Shards.Of(worker).Fitted(fit: new() { Worker = worker, Effort = (Effort)worker.Rank }));
        Assert.All(errors, error => Assert.Contains("disagree on the effort", error.Message));
    }

    [Fact]
    public async Task AfterACancellationOtherWorkersFinishFromTheCheckpoint()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("kindling");
        string path = Path.Combine(folder.FullName, "run.json");
        Exception[] errors = await Job.Fail(2, worker =>
        {
            using var source = new CancellationTokenSource();
            using DMatrix data = Shards.Of(worker);
            var listener = new Auto.Listener(progress =>
            {
                if (worker.Rank == 1 && progress is { Stage: FitStage.Refitting, Finished: 7 })
                {
                    source.Cancel();
                }
            });
            Booster.Train(
                data,
                null,
                Auto.Quick with { Worker = worker, Progress = listener, CheckpointPath = path },
                source.Token);
        });
        byte[][] resumed = await Job.Run(3, worker =>
            Shards.BytesOf(Shards.Of(worker).Fitted(fit: Auto.Quick with { Worker = worker, ResumeFrom = path })));
        folder.Delete(recursive: true);

        Assert.IsType<DistributedException>(errors[0]);
        using Booster? kept = Assert.IsType<TrainingCanceledException>(errors[1]).Booster;
        Assert.Equal(7, kept?.Rounds);
        Assert.All(resumed, bytes => Assert.Equal(Shards.BytesOf(Shards.Of(null).Fitted()), bytes));
    }
}
