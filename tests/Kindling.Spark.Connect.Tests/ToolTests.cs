using System.Text.Json.Nodes;
using Apache.Arrow;
using Kindling.Spark.Connect.Protocol;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Connect.Tests;

/// <summary>What <c>kindling train --spark</c> asks of a server, and what it does with the answer.</summary>
public sealed class ToolTests : IDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("kindling-").FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [SkippableFact]
    public void TheFlagsBecomeATaskAndItsResultIsSavedHere()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The worker is built only on Linux.");
        using var data = DMatrix.FromDense(new[] { 1f, 2f }, 2, 1, new[] { 3f, 4f });
        using Booster trained = Booster.Train(data, new BoosterOptions(), 4);
        using ScriptedSpark server = Returning(trained);

        new Shell(_folder).Succeed(
            "train s3a://bucket/shops.tsv.gz --label sales --weight size -p objective=count:poisson --rounds 4 " +
            $"--workers 3 --spark {server.Address} --out ~/model.json");

        DataSource source = server.Requests<AnalyzePlanRequest>().ElementAt(1).Schema.Plan.Root.Read.DataSource;
        MapPartitions stage = server.Requests<ExecutePlanRequest>().Last().Plan.Root.MapPartitions;
        TrainTask task = SentTask(server);
        using Booster saved = Booster.Load(Path.Combine(_folder, "model.json"));
        Assert.Equal(["s3a://bucket/shops.tsv.gz"], source.Paths);
        Assert.Equal(("csv", "\t"), (source.Format, source.Options["sep"]));
        Assert.Equal(3, stage.Input.Project.Input.Sort.Input.RepartitionByExpression.NumPartitions);
        Assert.Equal(["floor"], task.Features.Names);
        Assert.Equal(("sales", "size", 4), (task.Labels.Single(), task.Weight, task.Rounds));
        Assert.Null(task.Effort);
        Assert.Contains("objective=count:poisson", task.Parameters);
        Assert.Equal((LabelUse.Inferred, true), (task.LabelUse, task.Features.AreDefault));
        Assert.Equal(trained.ToBytes(), saved.ToBytes());
    }

    [SkippableTheory]
    [InlineData("--workers 2", Effort.Normal, null)]
    [InlineData("--effort best --early-stopping 7", Effort.Best, 7)]
    public void WithoutRoundsTheTaskIsAnAutomaticFit(string flags, Effort effort, int? patience)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The worker is built only on Linux.");
        float[] values = [.. Enumerable.Range(0, 40).Select(row => (float)row)];
        using var data = DMatrix.FromDense(values, values.Length, 1, values);
        using Booster fitted = Booster.Train(data, fit: new AutomaticOptions { Effort = Effort.Quick });
        using ScriptedSpark server = Returning(fitted);

        JsonNode result = new Shell(_folder)
            .Json($"train shops.csv --label sales {flags} --spark {server.Address} --out ~/model.json");

        TrainTask task = SentTask(server);
        Assert.Equal((effort, patience), (task.Effort, task.EarlyStoppingRounds));
        Assert.Equal(fitted.FitReport!.Score, (double)result["fit"]!["score"]!);
    }

    [Fact]
    public void ACsvFileIsReadAgainWithItsCategoriesAsText()
    {
        using var server = new ScriptedSpark(Describe, call => call.Fail("That is enough."));

        new Shell(_folder).Fail(
            $"train shops.csv --label sales --categorical FLOOR --spark {server.Address} --out ~/model.json");

        DataSource source = server.Requests<AnalyzePlanRequest>().ElementAt(2).Schema.Plan.Root.Read.DataSource;
        Assert.Equal("`size` double, `floor` string, `sales` double", source.Schema);
        Assert.Equal("UTC", source.Options["timeZone"]);
    }

    [Theory]
    [InlineData("shops.csv --label sales --threads 2", "--threads cannot be used with --spark")]
    [InlineData("shops.csv --label sales --checkpoint ~/c.json", "--checkpoint cannot be used with --spark")]
    [InlineData("shops.csv --label sales --device cuda:0", "cuda:0")]
    [InlineData("shops.csv --label sales -p max_dept=3", "max_dept")]
    [InlineData("shops.csv --label sales --features size --drop floor", "--features or --drop, not both")]
    [InlineData("shops.csv --label kind", "there is no column 'kind'")]
    [InlineData("shops.csv --label sales -p objective=rank:ndcg", "ranks the rows of each query; add --group")]
    [InlineData("shops.xlsx --label sales", "add --spark-format FORMAT")]
    [InlineData("shops.orc --label sales --missing NA", "--separator and --missing are for CSV")]
    [InlineData("shops.csv --label sales --decimal comma", "--decimal cannot be used with --spark")]
    [InlineData("shops.csv --label sales --train-scores", "--train-scores cannot be used with --spark")]
    [InlineData("shops.csv --label sales --time floor", "--time cannot be used with --spark")]
    [InlineData("shops.csv --label sales --resume ~/model.json", "--resume needs --rounds N")]
    [InlineData("shops.csv --label sales --effort quick --rounds 5", "--effort is for an automatic fit")]
    public void AMistakeIsNamedBeforeAnyJobStarts(string arguments, string cause)
    {
        using var server = new ScriptedSpark(Describe);

        string error = new Shell(_folder).Fail($"train {arguments} --spark {server.Address} --out ~/model.json");

        Assert.Contains(cause, error);
        Assert.Empty(server.Requests<ExecutePlanRequest>());
    }

    private static ScriptedSpark Returning(Booster trained)
    {
        byte[] result = new TrainResult(trained, new([], [], null)).ToBytes();
        RecordBatch answer = new RecordBatch.Builder()
            .Append("part", true, column => column.Int32(parts => parts.Append(0)))
            .Append("bytes", true, new BinaryArray.Builder().Append(result.AsSpan()).Build())
            .Build();
        return new ScriptedSpark(
        [
            Describe,
            Describe,
            .. ScriptedSpark.Deployment,
            call => call.Fail("Python in worker has different version: 3.12 than that in driver: 0.0"),
            async call =>
            {
                await call.Send(ScriptedSpark.Rows(answer));
                await call.Send(ScriptedSpark.Complete);
            },
        ]);
    }

    private static TrainTask SentTask(ScriptedSpark server)
    {
        MapPartitions stage = server.Requests<ExecutePlanRequest>().Last().Plan.Root.MapPartitions;
        JsonNode sent = Pickle.Load(stage.Function.Python.Command).Job["task"]!;
        return Assert.IsType<TrainTask>(WorkerTask.FromJson(sent.ToJsonString()));
    }

    private static Task Describe(ServerCall call)
    {
        string[] names = ["size", "floor", "sales"];
        IEnumerable<StructField> fields =
            names.Select(name => new StructField { Name = name, DataType = new() { Double = new() } });
        return call.Send(
            new AnalyzePlanResponse { Schema = new() { Schema = new() { Struct = new() { Fields = { fields } } } } });
    }
}
