using System.Text.Json.Nodes;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Kindling.Spark.Connect.Protocol;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Connect.Tests;

/// <summary>Each test is one conversation that was recorded with Spark 4.3.0.</summary>
public sealed class RecordingTests
{
    private const string Rows =
        "SELECT cast(id % 50 AS double) c0, if(id % 3 = 0, null, string(id % 7)) c1, " +
        "if(id % 3 = 1, null, string(id % 7)) c2, id % 11 c3 FROM range(0, 5000, 1, 7)";

    private static readonly string[] Columns = ["c0", "c1", "c2", "c3"];
    private static readonly CancellationToken Never = CancellationToken.None;

    [Fact]
    public void ClusterFacts()
    {
        using var replay = new Replay("cluster_facts");
        Cluster cluster = replay.Spark.Cluster;

        Assert.Equal("4.3.0", replay.Spark.Version);
        Assert.Equal(2, cluster.Settings(Never).PlanStage(usesGpus: true));
        Assert.Equal(4, cluster.Cores(Never));
        Assert.Equal("3.11", cluster.Deploy(usesGpus: false, Never).PythonVersion);
        replay.Finish();
    }

    [Fact]
    public void Uploads()
    {
        using var replay = new Replay("upload");
        Upload[] recorded = [.. replay.Recording.Select(exchange => Upload.Join(exchange.Requests))];
        var archive = new WorkerArchive("x86_64", recorded[1].Content);

        replay.Spark.Connection.Upload($"pyfiles/{Relay.Module}.py", Relay.Script, Never);
        replay.Spark.Connection.Upload(archive.Name, archive.Content, Never);
        string task = replay.Spark.Cluster.Prepare(new ClassesTask("y"), recorded[2].Content, Never);

        Assert.Equal("model-20b4f9a657a5dd16.ubj", WorkerTask.FromJson(task).ModelFile);
        replay.Finish();
    }

    [Fact]
    public void Frames()
    {
        using var replay = new Replay("frames");
        DataFrame iris = replay.Spark.Read().Option("header", true).Option("inferSchema", true).Csv("iris");

        Assert.Equal(["Sepal.Length", "Sepal.Width", "Petal.Length", "Petal.Width", "Species"], iris.Columns());
        Assert.Equal(new FrameColumn("Species", ColumnKind.Text, "string"), iris.Describe(Never)[4]);

        long[] counts = [.. iris.RandomSplit([7, 3], seed: 1).Select(part => part.Count())];
        Assert.Equal(150, counts.Sum());
        Assert.InRange(counts[0], 90, 120);

        iris.CreateOrReplaceTempView("iris");
        IReadOnlyList<RecordBatch> head = replay.Spark.Table("iris").Limit(2).Collect();
        Assert.Equal(2, head.Sum(batch => batch.Length));
        Assert.All(head.Values<string>(4), species => Assert.Matches("^(setosa|versicolor|virginica)$", species));

        replay.Spark.Sql("CACHE TABLE iris");
        SparkException error = Assert.Throws<SparkException>(() => iris.Select("nothing").Columns());
        Assert.Equal("UNRESOLVED_COLUMN.WITH_SUGGESTION", error.ErrorClass);
        Assert.Contains("`nothing` cannot be resolved", FirstLine(error));
        replay.Finish();
    }

    [Fact]
    public void FoldsAndSqlStage()
    {
        using var replay = new Replay("folds_and_sql_stage");
        Frame stage = replay.Spark.Sql(Rows).Query("SELECT *, c0 / 2 AS half FROM __THIS__", Never);

        long Count(int share) => ((DataFrame)stage.Take(new Fold(Columns, Seed: 7, Shares: 2, share, share + 1)))
            .SelectExpr("count(half)").Collect().Values<long?>().Single()!.Value;

        Assert.Equal(5000, Count(0) + Count(1));
        replay.Finish();
    }

    [Fact]
    public void Score()
    {
        using var replay = new Replay("score");
        DataFrame scored = Scored(
            replay.Spark.Sql("SELECT cast(id AS double) `petal.width`, 'kept' `a b` FROM range(4)"), "petal.width");

        Assert.Equal(
            [ColumnKind.Number, ColumnKind.Text, ColumnKind.Vector, ColumnKind.Number],
            scored.Describe(Never).Select(column => column.Kind));

        IReadOnlyList<RecordBatch> rows = scored.Collect();
        Assert.Equal([0, 1, 2, 3], rows.Values<double?>(0));
        Assert.Equal(["kept", "kept", "kept", "kept"], rows.Values<string>(1));
        Assert.All(rows, batch => Assert.Equal(4, ((StructArray)batch.Column("rawPrediction")).Fields.Count));

        var table = new StringWriter();
        scored.Show(3, output: table);
        Assert.Matches(@"\|petal.width\| a b\| *rawPrediction\|prediction\|", table.ToString());
        Assert.EndsWith($"only showing top 3 rows{Environment.NewLine}", table.ToString());
        replay.Finish();
    }

    [Fact]
    public void ScoreFails()
    {
        using var replay = new Replay("score_fails");
        DataFrame scored = Scored(replay.Spark.Sql(Rows), "c0");

        SparkException error = Assert.Throws<SparkException>(() => scored.Show(3));

        Assert.Equal("column 'x' is infinite in row 3", FirstLine(error));
        replay.Finish();
    }

    [Fact]
    public void TrainOnGpus()
    {
        List<SparkProgress> reports = [];
        using var replay = new Replay("train_on_gpus", reports.Add);

        byte[] result = replay.Spark.Sql(Rows).RunTogether(Training(workers: 2) with { UsesGpus = true }, Never);

        Assert.Equal([2516, 2484], JsonNode.Parse(result)!["workers"]!.AsArray().Select(each => (int)each!["count"]!));
        Assert.Equal(
            [(7, 2, 16), (8, 1, 16), (9, 0, 16)],
            reports.TakeLast(3).Select(each => (each.CompletedTasks, each.RunningTasks, each.TotalTasks)));
        replay.Finish();
    }

    [Fact]
    public void TrainFails()
    {
        using var replay = new Replay("train_fails");
        SparkException Train() =>
            Assert.Throws<SparkException>(() => replay.Spark.Sql(Rows).RunTogether(Training(workers: 3), Never));

        SparkException refused = Train();
        SparkException killed = Train();

        Assert.Equal("label 7 is outside 0..2", FirstLine(refused));
        Assert.Contains("Job aborted due to stage failure", refused.Message);
        Assert.Contains("out of memory", FirstLine(killed));
        replay.Finish();
    }

    [Fact]
    public void TrainIsCancelled()
    {
        using var cancellation = new CancellationTokenSource();
        using var replay = new Replay("train_is_cancelled", progress =>
        {
            if (progress.RunningTasks == 2)
            {
                cancellation.Cancel();
            }
        });

        OperationCanceledException error = Assert.Throws<OperationCanceledException>(
            () => replay.Spark.Sql(Rows).RunTogether(Training(workers: 2), cancellation.Token));

        Assert.Equal(cancellation.Token, error.CancellationToken);
        replay.Finish();
    }

    [Fact]
    public void TooManyWorkers()
    {
        using var replay = new Replay("too_many_workers", clock: new SteppingClock());

        SparkException error =
            Assert.Throws<SparkException>(() => replay.Spark.Sql(Rows).RunTogether(Training(workers: 5), Never));

        Assert.StartsWith("5 workers must run at once, but Spark started none in 24 s. It has 4 cores", error.Message);
        replay.Finish();
    }

    [Fact]
    public void SaveAndLoad()
    {
        using var replay = new Replay("save_and_load");
        Relation saved = ((ExecutePlanRequest)replay.Recording[0].Requests[0]).Plan.Command.Write.Input;
        using var reader = new ArrowStreamReader(saved.Repartition.Input.LocalRelation.Data.Memory);
        string model = new[] { reader.ReadNextRecordBatch() }.Values<string>().Single();

        replay.Spark.WriteText("saved/model", model, overwrite: true, Never);
        IOException error =
            Assert.Throws<IOException>(() => replay.Spark.WriteText("saved/model", model, overwrite: false, Never));

        Assert.Equal("saved/model already exists.", error.Message);
        Assert.Equal([model + "\n"], replay.Spark.ReadText("saved/model", Never));
        replay.Finish();
    }

    private static string FirstLine(Exception error) => error.Message.Split('\n')[0];

    private static JointJob Training(int workers) => new(new ClassesTask("c3"), Columns) { Workers = workers };

    private static DataFrame Scored(DataFrame frame, string feature)
    {
        var task = new ScoreTask
        {
            Features = new FeatureColumns([feature]),
            Outputs = [new("rawPrediction", ColumnKind.Vector), new("prediction", ColumnKind.Number)],
        };
        return (DataFrame)frame.Score(new ScoringJob(task, [feature], new byte[100]), Never);
    }
}
