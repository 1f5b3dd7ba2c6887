using System.Text.Json;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Kindling.Spark.Tasks;
using Kindling.Testing;
using static Kindling.Spark.Tests.Jobs;

namespace Kindling.Spark.Tests;

/// <summary>The rules of the relay's protocol, and the streams that real Spark sent through it.</summary>
public sealed class WorkerProtocolTests : IDisposable
{
    private const string Cancelled = "Spark has cancelled the task.";
    private const float Absent = float.NaN;

    private readonly LocalSession _session = new();
    private readonly RecordBatch _rows = Sample().Named(["a", "b b", "c"]).With(("y", Sample().Numbers("y")));

    public void Dispose() => _session.Dispose();

    [Fact]
    public void OnlyRankZeroGivesAPortAndASecretAndAResult()
    {
        using WorkerProcess first = new WorkerProcess().Begin(Regression, 0, 2, "");
        using WorkerProcess second = new WorkerProcess().Begin(Regression, 1, 2, "");
        string[] lines = [first.ReadLine()!, second.ReadLine()!];
        Assert.Matches(@"^\d+ \S{16,}$", JsonSerializer.Deserialize<string>(lines[0]));
        Assert.Equal("\"\"", lines[1]);

        first.WriteLine($"[{lines[0]}, {lines[1]}]");
        second.WriteLine($"[{lines[0]}, {lines[1]}]");
        first.Send(_rows);
        first.SendEnd();
        second.Input.Write(Recorded("no_rows"));
        second.Input.Flush();

        Assert.Equal(4, TrainResult.Read(first.ReceiveResult()).Booster.Rounds);
        Assert.Null(second.Receive());
        Assert.All([first, second], worker => Assert.Equal(
            [("part", ArrowTypeId.Int32), ("bytes", ArrowTypeId.Binary)],
            worker.AnswerSchema.FieldsList.Select(field => (field.Name, field.DataType.TypeId))));
        Assert.Equal((0, 0), (first.ExitCode(), second.ExitCode()));
        Assert.Equal(["Round 1 of 4", "Round 2 of 4", "Round 3 of 4", "Round 4 of 4"], first.Log);
    }

    [Fact]
    public void AResultComesInNumberedPartsOfFourMebibytesAndThenTheEndMarker()
    {
        using WorkerProcess worker = WorkerProcess.StartTogether([new ClassesTask("name")])[0];
        worker.Send(Columns.Table(("c0", new[] { new string('x', 5 << 20) })));
        worker.SendEnd();
        using var output = new MemoryStream();
        worker.Output.CopyTo(output);

        using var reader = new ArrowStreamReader(output.ToArray());
        RecordBatch[] parts = [reader.ReadNextRecordBatch(), reader.ReadNextRecordBatch()];
        Assert.Equal([0, 1], parts.Select(part => ((Int32Array)part.Column(0)).GetValue(0)));
        Assert.Equal([4 << 20, (1 << 20) + 4], parts.Select(part => ((BinaryArray)part.Column(1)).GetValueLength(0)));
        Assert.Equal([255, 255, 255, 255, 0, 0, 0, 0], output.ToArray()[^8..]);
    }

    [Fact]
    public void EachBatchIsAnsweredBeforeTheNextAndDescriptorOneIsTheLog()
    {
        var task = new ScoreTask { Features = Regression.Features, Outputs = [Prediction, Raw] };
        using WorkerProcess worker = StartScoring(task, _session.CreateFrame(_rows).Train(Regression));
        foreach (int count in new[] { 3, 0, 1 })
        {
            worker.Send(_rows.Where(row => row < count));
            Assert.Equal(count, worker.Receive()!.Length);
        }

        string? Target(int descriptor) => new FileInfo($"/proc/{worker.Id}/fd/{descriptor}").LinkTarget;
        Assert.StartsWith("pipe:", Target(1));
        Assert.Equal(Target(2), Target(1));

        // Spark checks the answer's type against its own for a vector.
        using var recorded = new ArrowStreamReader(Recorded("vectors"));
        Assert.Equal(Describe(recorded.Schema.FieldsList[0].DataType), Describe(worker.AnswerSchema["raw"].DataType));

        worker.SendEnd();
        Assert.Null(worker.Receive());
        Assert.Equal(0, worker.ExitCode());
    }

    [Theory]
    [InlineData("before the first line")]
    [InlineData("while it waits for a peer")]
    [InlineData("among the rows")]
    [InlineData("while it trains")]
    public void ItExitsWhenItsInputCloses(string moment)
    {
        TrainTask endless = Regression with { Rounds = int.MaxValue };
        using var worker = new WorkerProcess();
        if (moment != "before the first line")
        {
            worker.Begin(endless, 0, moment == "while it waits for a peer" ? 2 : 1, "");
            worker.WriteLine($"[{worker.ReadLine()}]");
            worker.Send(_rows);
        }

        if (moment == "while it trains")
        {
            worker.SendEnd();
            worker.AwaitProgress();
        }

        worker.Input.Dispose();
        Assert.Equal(1, worker.ExitCode());
        Assert.Equal(Cancelled, worker.Log[^1]);
    }

    [Theory]
    [InlineData("{}", "The relay's first line has no 'task'.")]
    [InlineData("""{"task": {"kind": "fly"}}""", "'fly'")]
    [InlineData(
        """{"task": {"kind": "classes", "label": "y", "model_file": "a\nb"}, "folder": "/absent"}""", "/absent/a b")]
    public void AFailureIsOneLineAndExitCodeOne(string firstLine, string cause)
    {
        using var worker = new WorkerProcess();
        worker.WriteLine(firstLine);
        Assert.Null(worker.ReadLine());
        Assert.Equal(1, worker.ExitCode());
        Assert.Contains(cause, Assert.Single(worker.Log));
    }

    [Fact]
    public void RowsBeyondTheLimitGoToSparksFolderAndLeaveNothingThere()
    {
        string? Spool(WorkerProcess worker) => Directory.GetFiles($"/proc/{worker.Id}/fd")
            .Select(link => new FileInfo(link).LinkTarget)
            .SingleOrDefault(target => target?.Contains(".tmp", StringComparison.Ordinal) == true);

        using var worker = new WorkerProcess(("SPARK_LOCAL_DIRS", $"/absent,{_session.Folder}"));
        worker.Begin(Regression with { MemoryLimit = 100, Rounds = int.MaxValue }, 0, 1, "");
        worker.WriteLine($"[{worker.ReadLine()}]");
        worker.Send(_rows);
        worker.SendEnd();
        worker.AwaitProgress();

        Assert.Contains(Path.GetFileName(_session.Folder), Spool(worker));
        Assert.Empty(Directory.GetFiles(_session.Folder));
    }

    [Fact]
    public void EveryScalarTypeIsReadAsAMatrixReadsIt()
    {
        using var reader = new ArrowStreamReader(Recorded("scalars"));
        RecordBatch rows = reader.ReadNextRecordBatch();
        string[] names = SqlText.TaskColumns(rows.ColumnCount);
        Assert.Equal(12, names.Length);

        // Each split sees one feature, so every column's values count in the predictions.
        using DMatrix data = DMatrix.FromArrow(
            rows.With(("y", Enumerable.Range(0, rows.Length))), new() { Labels = ["y"] });
        using Booster model = Booster.Train(data, new() { ColumnSampleByNode = 0.01, LearningRate = 0.01 }, 100);
        Assert.DoesNotContain(0, model.GetImportance());
        Assert.Equal(model.Predict(data).Select(value => (double)value), Score("scalars", names, model));
    }

    [Theory]
    [InlineData("arrays", 0f, Absent, Absent, 1f, Absent, Absent, Absent, Absent, Absent)]
    [InlineData("vectors", 1.5f, 0f, 3f, 0f, 0f, 0f, 0f, 0f, 4f, Absent, Absent, Absent)]
    public void ArraysAndVectorsAreSpreadIntoFeatures(string stream, params float[] expected)
    {
        // The model tells each of these values from the others, in each feature.
        float[] values = [Absent, 0, 1, 1.5f, 3, 4];
        float[] table = [.. values.SelectMany(a => values.SelectMany(b => values.SelectMany(c => new[] { a, b, c })))];
        float[] labels = [.. Enumerable.Range(0, table.Length / 3).Select(row => (float)row)];
        using DMatrix data = DMatrix.FromDense(table, labels.Length, 3, labels);
        using Booster model = Booster.Train(data, new() { Lambda = 0 }, 30);
        Assert.Equal(
            model.Predict(expected, expected.Length / 3).Select(value => (double)value),
            Score(stream, ["features"], model));
    }

    private static byte[] Recorded(string name) =>
        File.ReadAllBytes(Locations.TestData($"spark/worker-input/{name}.arrows"));

    private static string Describe(IArrowType type) => type is NestedType nested
        ? $"{type.Name}<{string.Join(", ", nested.Fields.Select(Describe))}>"
        : type.Name;

    private static string Describe(Field field) => $"{field.Name} {Describe(field.DataType)} {field.IsNullable}";

    private WorkerProcess StartScoring(ScoreTask task, Booster model)
    {
        model.Save(Path.Combine(_session.Folder, "model.ubj"));
        return new WorkerProcess().Begin(task with { ModelFile = "model.ubj" }, 0, 0, _session.Folder);
    }

    private double[] Score(string stream, string[] columns, Booster model)
    {
        using WorkerProcess worker = StartScoring(new() { Features = new(columns), Outputs = [Prediction] }, model);
        worker.Input.Write(Recorded(stream));
        worker.Input.Flush();
        double[] predictions = worker.Receive()!.Numbers("prediction");
        Assert.Null(worker.Receive());
        Assert.Equal(0, worker.ExitCode());
        return predictions;
    }
}
