using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Kindling.Data;
using ParquetSharp.Arrow;

namespace Kindling.Cli.Tests.Faults;

/// <summary>The less common types of Parquet and Arrow.</summary>
public sealed class ArrowTypeTests : FaultTest
{
    private static readonly float[] Labels = [.. Enumerable.Range(0, 40).Select(row => (row % 2 * 10) + 0.5f)];

    public ArrowTypeTests() => CopyInputs("arrow-types");

    /// <summary>Each file, with its first two rows as CSV.</summary>
    public static TheoryData<string, string> Files => new()
    {
        { "decimal64.arrow", "x\n1.25\n2.25" },
        { "dict_bool.arrow", "x\nFalse\nTrue" },
        { "dict_float.arrow", "x\n0.5\n1.5" },
        { "duration.parquet", "x\n3600\n7200" },
        { "large_binary.parquet", "x\na\nb" },
        { "list_view.arrow", "x_0,x_1\n0,1\n1,1" },
        { "pandas_cut.arrow", "x\n\"(-0.001, 0.5]\"\n\"(0.5, 1.0]\"" },
        { "ree.arrow", "x\n0\n1" },
        { "uuid.parquet", "x\n00000000-0000-0000-0000-000000000001\n00000000-0000-0000-0000-000000000002" },
    };

    [Theory]
    [MemberData(nameof(Files))]
    public void AFileTrainsAndPredictsAsItsCsv(string file, string csv)
    {
        Write("rows.csv", csv);

        using Booster model = Train($"~/{file} --drop z --rounds 100");

        AssertPredicts(Labels, $"~/model.json ~/{file}");
        AssertPredicts(Labels[..2], "~/model.json ~/rows.csv");
        using DMatrix rows = DMatrix.FromArrow(ReadBatch(file));
        AssertNear(Labels, model.Predict(rows));
    }

    [Theory]
    [MemberData(nameof(Files))]
    public void SoDoSlicedBatches(string file, string csv)
    {
        Write("rows.csv", csv);
        RecordBatch batch = ReadBatch(file);

        using DMatrix train = DMatrix.FromArrow(
            [batch.Slice(0, 7), batch.Slice(7, 33)], new ArrowColumns { Labels = ["y"], Features = ["x"] });
        using Booster model = Booster.Train(train, new BoosterOptions(), rounds: 100);

        using DMatrix rows = DataFile.Open(PathOf("rows.csv")).ToMatrix(model: model);
        AssertNear(Labels, model.Predict(train));
        AssertNear(Labels[..2], model.Predict(rows));
    }

    [Fact]
    public void TheTimestampsOfSparkKeepTheirYears()
    {
        CopyInputs("files");

        var times = (TimestampArray)DataFile.Open(PathOf("int96.parquet")).Read().Batches.Single().Column("t");

        Assert.Equal([9999, 1, 2020], Enumerable.Range(0, 3).Select(row => times.GetTimestamp(row)!.Value.Year));
    }

    [Fact]
    public void ADurationIsSecondsInAnyUnit() => Assert.Equal(
        ["90", "-1.5", ""],
        AsText(new DurationArray.Builder(DurationType.Millisecond).Append(90_000).Append(-1500).AppendNull().Build()));

    [Fact]
    public void RunsKeepEveryDigitAndTheirGaps()
    {
        var runs = new RunEndEncodedArray(
            new Int16Array.Builder().AppendRange([2, 3, 4]).Build(),
            new Int64Array.Builder().Append(long.MaxValue).AppendNull().Append(long.MaxValue - 1).Build());

        Assert.Equal(["9223372036854775807", "9223372036854775807", "", "9223372036854775806"], AsText(runs));
    }

    [Fact]
    public void ADictionaryOfDatesHoldsDates()
    {
        var days = new DictionaryArray(
            new DictionaryType(Int8Type.Default, Date32Type.Default, ordered: false),
            new Int8Array.Builder().Append(1).AppendNull().Append(0).Build(),
            new Date32Array.Builder().AppendRange([new DateOnly(2024, 1, 31), new DateOnly(1999, 2, 1)]).Build());

        Assert.Equal(["1999-02-01", "", "2024-01-31"], AsText(days));
    }

    [Fact]
    public void BytesThatAreNotUtf8StayApart() => Assert.Equal(
        [@"\x4DFC", @"\x4DF6", "M"],
        AsText(new BinaryArray.Builder().AppendRange([[0x4D, 0xFC], [0x4D, 0xF6], new byte[] { 0x4D }]).Build()));

    [Theory]
    [InlineData("left", "[0, 10)")]
    [InlineData("right", "(0, 10]")]
    [InlineData("both", "[0, 10]")]
    public void AnIntervalIsNamedAsPandasPrintsIt(string closed, string name)
    {
        var type = new StructType([new("left", Int64Type.Default, true), new("right", Int64Type.Default, true)]);
        var bins = new StructArray(
            type,
            1,
            [new Int64Array.Builder().Append(0).Build(), new Int64Array.Builder().Append(10).Build()],
            ArrowBuffer.Empty);

        Assert.Equal([name], AsText(bins, $$"""{"subtype": "int64", "closed": "{{closed}}"}"""));
    }

    [Fact]
    public void AnEmptyFirstListDoesNotHideItsColumn()
    {
        var lists = new ListArray.Builder(FloatType.Default);
        lists.Append().Append();
        ((FloatArray.Builder)lists.ValueBuilder).Append(1);
        Save(lists.Build());

        Assert.Contains(
            "row 1, column 'x': it has 0 elements",
            Assert.Throws<DataFileException>(() => DataFile.Open(PathOf("x.arrow")).Read()).Message);
    }

    [Fact]
    public void AListOfUnevenRowsMattersOnlyIfTheModelUsesIt()
    {
        var lists = new ListArray.Builder(FloatType.Default);
        ((FloatArray.Builder)lists.Append().ValueBuilder).Append(1);
        RecordBatch batch = new RecordBatch.Builder()
            .Append("x", false, new DoubleArray.Builder().Append(0).Append(1).Build())
            .Append("tags", false, lists.Append().Build())
            .Build();
        using Booster model = Train("~/ree.arrow --drop z --rounds 100");
        using DMatrix rows = DMatrix.FromArrow(batch);

        AssertNear(Labels[..2], model.Predict(rows));
        AssertRefused("A row has 0 elements, but 1 are expected", () => Booster.Train(
            DMatrix.FromArrow(batch, new ArrowColumns { Labels = ["x"] }), new BoosterOptions(), rounds: 1));
    }

    private RecordBatch ReadBatch(string file)
    {
        using IArrowArrayStream batches = file.EndsWith(".parquet", StringComparison.Ordinal)
            ? new FileReader(PathOf(file)).GetRecordBatchReader()
            : new ArrowFileReader(File.OpenRead(PathOf(file)), new CompressionCodecFactory());
        return batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult();
    }

    private void Save(IArrowArray array, string? extension = null)
    {
        Dictionary<string, string> metadata =
            extension is null ? [] : new() { ["ARROW:extension:metadata"] = extension };
        var schema = new Schema([new Field("x", array.Data.DataType, nullable: true, metadata)], null);
        using var writer = new ArrowFileWriter(File.Create(PathOf("x.arrow")), schema);
        writer.WriteRecordBatch(new RecordBatch(schema, [array], array.Length));
        writer.WriteEnd();
    }

    /// <summary>The values of a file of one array, as categories would be named. A missing one is empty.</summary>
    private string[] AsText(IArrowArray array, string? extension = null)
    {
        Save(array, extension);
        var read = (DictionaryArray)DataFile.Open(PathOf("x.arrow")).Read([new("x", ColumnType.Text)])
            .Batches.Single().Column("x");
        IEnumerable<int?> codes = (Int32Array)read.Indices;
        return [.. codes.Select(code => code is null ? "" : ((StringArray)read.Dictionary).GetString(code.Value))];
    }
}
