using Kindling.Spark.Connect.Protocol;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Connect.Tests;

/// <summary>The plans that no recording has.</summary>
public sealed class FrameTests
{
    private static Task Complete(ServerCall call) => call.Send(ScriptedSpark.Complete);

    [Fact]
    public void AReaderMayBeUsedAgainWithoutChangingItsEarlierFrames()
    {
        using var server = new ScriptedSpark(Complete);
        using SparkSession spark = SparkSession.Connect(server.Address);
        DataFrameReader reader = spark.Read().Schema("a double");
        DataFrame frame = reader.Orc("one", "two");
        reader.Option("mode", "FAILFAST").Json("three");

        frame.Write().Mode(SaveMode.Ignore).Option("header", true).Csv("out");

        Assert.Equal(
            WriteOperation.Parser.ParseJson(
                """
                {
                  "input": {"read": {"data_source": {"format": "orc", "schema": "a double", "paths": ["one", "two"]}}},
                  "source": "csv", "path": "out", "mode": 4, "options": {"header": "true"}
                }
                """),
            server.Requests<ExecutePlanRequest>().Single().Plan.Command.Write);
    }

    [Fact]
    public void TheRowsOfACommandComeFromItsAnswerSoItRunsOnce()
    {
        var answer = new Relation { LocalRelation = new() };
        using var server = new ScriptedSpark(
            async call =>
            {
                await call.Send(new ExecutePlanResponse { SqlCommandResult = new() { Relation = answer } });
                await Complete(call);
            },
            Complete);
        using SparkSession spark = SparkSession.Connect(server.Address);

        spark.Sql("WITH new AS (SELECT 1) INSERT INTO t SELECT * FROM new").Collect();

        Assert.Equal(answer, server.Requests<ExecutePlanRequest>().Last().Plan.Root);
    }

    [Fact]
    public void KeptPartitionsAreNotShuffledButARankersGroupsAreBroughtTogether()
    {
        using var application = new StandInApplication();
        using var server = new ScriptedSpark([.. ScriptedSpark.Deployment, Complete]);
        using SparkSession spark = SparkSession.Connect(
            server.Address, new() { ApplicationFolders = [application.Folder], PythonVersion = "3.12" });

        byte[] result = spark.Sql("SELECT 1").RunTogether(
            new JointJob(new ClassesTask("y"), ["y", "query id"]) { Workers = null, Group = 1 }, default);

        MapPartitions stage = server.Requests<ExecutePlanRequest>().Single().Plan.Root.MapPartitions;
        Assert.Equal(
            Relation.FromSql("SELECT 1").Select(["`y` AS c0", "`query id` AS c1"]).SortedWithinPartitions(["c1"]),
            stage.Input);
        Assert.Equal("3.12", stage.Function.Python.PythonVersion);
        Assert.Empty(result);
    }

    [Fact]
    public void DynamicAllocationIsRefusedBeforeAnythingIsUploaded()
    {
        var setting = new KeyValue { Key = "spark.dynamicAllocation.enabled", Value = "true" };
        using var server = new ScriptedSpark(call => call.Send(new ConfigResponse { Pairs = { setting } }));
        using SparkSession spark = SparkSession.Connect(server.Address);

        SparkException error = Assert.Throws<SparkException>(
            () => spark.Table("t").RunTogether(new JointJob(new ClassesTask("y"), ["y"]), default));

        Assert.Contains(setting.Key, error.Message);
        Assert.Equal(["Config"], server.Methods);
    }

    [Fact]
    public void AnOverwriteThatIsTooLargeToSendDeletesNothing()
    {
        using var server = new ScriptedSpark(Complete, Complete);
        using SparkSession spark = SparkSession.Connect($"{server.Address}/;grpc_max_message_size=10000");
        void Save(int length) =>
            new SqlTransformer().SetStatement(new string('x', length)).Save(spark, "saved", overwrite: true);

        Assert.Contains("maxInboundMessageSize", Assert.Throws<SparkException>(() => Save(9500)).Message);
        Assert.Empty(server.Methods);

        Save(8500);
        int written = server.Requests<ExecutePlanRequest>().Last().CalculateSize();
        Assert.InRange(written, 8500, 8500 + 1024);
    }

    [Theory]
    [InlineData]
    [InlineData(0.0, 0.0)]
    [InlineData(2.0, -1.0)]
    [InlineData(1.0, double.NaN)]
    public void WeightsThatSplitNothingAreRefused(params double[] weights)
    {
        using var server = new ScriptedSpark();
        using SparkSession spark = SparkSession.Connect(server.Address);

        Assert.Throws<ArgumentException>(nameof(weights), () => spark.Table("t").RandomSplit(weights));
    }
}
