using System.Globalization;
using Apache.Arrow;
using Apache.Arrow.Types;
using Kindling.Distributed;
using Kindling.Spark.Tasks;
using static Kindling.Spark.Tests.Jobs;

namespace Kindling.Spark.Tests;

/// <summary>The tasks as Microsoft.Spark runs them: on threads of one process, with a rendezvous elsewhere.</summary>
public sealed class UdfTests : IDisposable
{
    private static readonly TrainTask Classes =
        new() { Features = new(["vector"]), Labels = ["query"], LabelUse = LabelUse.Class, Rounds = 2 };

    private readonly LocalSession _session = new();

    private LocalFrame Frame => _session.CreateFrame(Sample());

    public void Dispose() => _session.Dispose();

    [Fact]
    public async Task ThreadsTrainTheProcessesModelAndOnlyRankZerosEndRowAnswers()
    {
        RecordBatch[] placed = Frame.Place(Classes.On(2));
        using Rendezvous rendezvous = JointUdf.Host(Classes, 3, "localhost");
        string?[][] answers = await Task.WhenAll(new[] { placed[0], placed[1].Where(_ => false), placed[1] }
            .Select((rows, rank) => Run(Classes, rendezvous, rows, rank)));

        string answer = Assert.Single(answers.SelectMany(own => own).OfType<string>());
        Assert.Equal(answer, answers[0][^1]);
        Assert.Equal(Frame.Train(Classes).Bytes(), TrainResult.Read(JointUdf.Result([answer])).Booster.Bytes());
    }

    [Fact]
    public async Task AThreadStopsWhenTheDriverEndsTheJob()
    {
        TrainTask endless = Classes with { Rounds = int.MaxValue };
        using Rendezvous rendezvous = JointUdf.Host(endless, 1, "localhost");
        var log = new FirstLine();
        Task<string?[]> worker = Run(endless, rendezvous, Frame.Place(endless.On(1))[0], 0, log);
        await Task.WhenAny(log.Written.Task, worker);
        rendezvous.Abort("The job was cancelled.");

        string[] answers = [.. (await worker).OfType<string>()];
        Assert.Equal("The job was cancelled.", Cause(() => JointUdf.Result(answers)));
    }

    [Fact]
    public async Task AnErrorIsAnAnswerAndTheDriverGivesThatOfTheWorkerAtFault()
    {
        TrainTask wider = Classes with { Weight = "weight" };
        RecordBatch[] placed = Frame.Place(wider.On(2));
        using Rendezvous rendezvous = JointUdf.Host(wider, 2, "localhost");
        using var faulty = new JointUdf(wider, AddressOf(rendezvous), new(1, [], new(TextWriter.Null)));
        Task<string?[]> sound = Run(wider, rendezvous, placed[0], 0);

        // The fault is in a batch before the one that tells the rank.
        StructArray narrow = Struct(placed[1].Where(row => row == 0), "c0", "c1");
        Assert.Null(faulty.Accept(narrow, new Int32Array.Builder().AppendNull().Build()).GetString(0));
        string own = faulty.Accept(narrow, new Int32Array.Builder().Append(1).Build()).GetString(0);
        string told = (await sound)[^1]!;
        Assert.Contains("Worker 1 failed", told);
        Assert.Equal("Column 'weight': Spark did not send it.", Cause(() => JointUdf.Result([told, own])));
    }

    [Fact]
    public void NumbersShareACallAndTextHasItsOwn()
    {
        using Booster model = Frame.Train(Classes);
        ScoreColumn[] outputs = [Raw, Prediction with { Kind = ColumnKind.Text }, Probability];
        var task = new ScoreTask { Features = Classes.Features, LabelUse = LabelUse.Class, Outputs = outputs };
        var plan = new ScoringPlan(new ScoringJob(task, task.Columns(), model.Bytes()), "f");
        Assert.Equal(
            ["f_0(struct(`vector` AS c0))", "f_1(struct(`vector` AS c0))"], plan.Calls.Select(call => call.Expression));
        Assert.Equal(
            [$"cast(split({UdfFailure.Raised("f_0")}, ',') AS array<double>)", UdfFailure.Raised("f_1")],
            plan.Calls.Select(call => call.Decoding));
        Assert.Equal(
            ["slice(f_0, 1, 20) AS `raw`", "f_1 AS `prediction`", "slice(f_0, 21, 20) AS `probability`"], plan.Outputs);

        StructArray rows = Struct(Sample(), "vector");
        string[] Answer(int call)
        {
            using var udf = new ScoringUdf(plan.Calls[call].Task, new(1, model.Bytes(), new(TextWriter.Null)));
            return udf.Answer(rows).ToArray<string>();
        }

        LocalFrame scored = Frame.Score(task, model.Bytes());
        Assert.Equal(scored.Texts("prediction"), Answer(1));
        Assert.Equal(
            scored.Vectors("raw").Zip(scored.Vectors("probability"), Enumerable.Concat),
            Answer(0).Select(row => row.Split(',').Select(text => double.Parse(text, CultureInfo.InvariantCulture))));
    }

    [Fact]
    public void ALoneNumberNeedsNoArrayAndAnErrorTakesItsPlace()
    {
        using Booster model = Frame.Train(Regression);
        var task = new ScoreTask { Features = Regression.Features, Outputs = [Prediction], UsesGpu = true };
        ScoringPlan.Call call = Assert.Single(new ScoringPlan(new(task, task.Columns(), model.Bytes()), "f").Calls);
        Assert.Equal(
            "cast(if(startswith(f_0, 'kindling-worker exited with'), raise_error(f_0), f_0) AS double)", call.Decoding);

        using var udf = new ScoringUdf(task with { UsesGpu = false }, new(1, model.Bytes(), new(TextWriter.Null)));
        Assert.Equal(
            Frame.Score(Regression, model, Prediction).Numbers("prediction"),
            udf.Answer(Struct(Sample(), "a", "b b", "c")).ToArray<string>()
                .Select(text => double.Parse(text, CultureInfo.InvariantCulture)));
        Assert.Equal(
            "kindling-worker exited with 1: Column 'c': Spark did not send it.",
            udf.Answer(Struct(Sample(), "a", "b b")).GetString(0));
    }

    [Fact]
    public void AStageWaitsForExecutorsThatHaveYetToRegister()
    {
        var cluster = new ClusterSettings(_ => null);
        var slots = new Queue<int>([0, 1, 2]);
        cluster.AwaitSlots(2, slots.Dequeue, usesGpus: false, TimeSpan.MaxValue, default);
        Assert.Empty(slots);

        Assert.StartsWith(
            "2 workers must run at once, but Spark has slots for 1.",
            Assert.Throws<SparkException>(() => cluster.AwaitSlots(2, () => 1, false, TimeSpan.Zero, default)).Message);
        Assert.Throws<OperationCanceledException>(
            () => cluster.AwaitSlots(2, () => 1, false, TimeSpan.MaxValue, new CancellationToken(canceled: true)));
    }

    [Fact]
    public void AnErrorOfTheJvmsHasItsClass() => Assert.Equal(
        "PATH_NOT_FOUND",
        SparkException.FromReport("org.apache.spark.sql.AnalysisException: [PATH_NOT_FOUND] No path.").ErrorClass);

    private static RendezvousAddress AddressOf(Rendezvous rendezvous) =>
        new("localhost", rendezvous.Port, rendezvous.Secret);

    private static StructArray Struct(RecordBatch table, params string[] names) => new(
        new StructType([.. names.Select(name => table.Schema[name])]),
        table.Length,
        names.Select(table.Find),
        ArrowBuffer.Empty);

    /// <summary>Sends the rows in batches, and last the end row, whose other columns must not be read.</summary>
    private Task<string?[]> Run(
        JointTask task, Rendezvous rendezvous, RecordBatch rows, int rank, TextWriter? log = null)
    {
        RecordBatch all = Columns.Concatenate([rows, Frame.Place(task.On(1))[0].Where(row => row == 0)]);
        return WorkerProcess.OnOwnThread(() =>
        {
            using var udf = new JointUdf(task, AddressOf(rendezvous), new(1, [], new(log ?? TextWriter.Null)));
            return Enumerable.Range(0, all.Length).Chunk(64).SelectMany(chunk => (IEnumerable<string?>)udf.Accept(
                Struct(ArrowRows.Take(all, chunk), SqlText.TaskColumns(all.ColumnCount)),
                chunk.Aggregate(
                    new Int32Array.Builder(), (ends, row) => ends.Append(row == rows.Length ? rank : null)).Build()))
                .ToArray();
        });
    }

    private sealed class FirstLine() : StringWriter(CultureInfo.InvariantCulture)
    {
        public TaskCompletionSource Written { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public override void WriteLine(string? value) => Written.TrySetResult();
    }
}
