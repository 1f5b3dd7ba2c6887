using System.Globalization;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Kindling.Testing;
using ParquetSharp.Arrow;
using static System.FormattableString;

namespace Kindling.Data.Tests;

/// <summary>Parquet and Arrow files.</summary>
public sealed class TypedFileTests : FileTest
{
    private static readonly int[] Rows = [.. Enumerable.Range(0, 90)];
    private static readonly DateTime Start = new(2024, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    public static TheoryData<string> Formats => ["parquet", "file", "stream", "lz4"];

    [Theory]
    [MemberData(nameof(Formats))]
    public void EachFormatGivesTheModelOfTheCsv(string format)
    {
        float? Size(int row) => row % 7 == 0 ? null : row * 37 % 11 / 10f;
        double? Label(int row) => row % 10 == 3 ? null : (row % 3) + (row % 4) + (row / 20.0);
        RecordBatch batch = Batch(
            ("size", new FloatArray.Builder().AppendRange(Rows.Select(row => Size(row) ?? float.NaN)).Build()),
            ("town", new StringArray.Builder().AppendRange(Rows.Select(row => $"t{row % 3}")).Build()),
            ("open", new BooleanArray.Builder().AppendRange(Rows.Select(row => row % 4 == 0)).Build()),
            ("day", new Date32Array.Builder().AppendRange(Rows.Select(row => Start.AddDays(row % 13))).Build()),
            ("at", new TimestampArray.Builder()
                .AppendRange(Rows.Select(row => (DateTimeOffset)Start.AddHours(row))).Build()),
            ("y", Rows.Aggregate(new DoubleArray.Builder(), (labels, row) => labels.Append(Label(row))).Build()));
        Options = Options with { SkipUnlabelled = true };
        DataFile csv = Open("size,town,open,day,at,y\n" + string.Concat(Rows.Select(row => Invariant(
            $"{Size(row)},t{row % 3},{row % 4 == 0},{Start.AddDays(row % 13):yyyy-MM-dd},")
            + Invariant($"{Start.AddHours(row):O},{Label(row)}\n"))));

        DataFile typed = DataFile.Open(Write("typed", Save(batch, format)), Options);

        Assert.Equal(ModelOf(csv.ToMatrix("y")), ModelOf(typed.ToMatrix("y")));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void AFileThatIsCutShortIsRefused(string format)
    {
        byte[] whole = Save(Batch(("a", new Int32Array.Builder().AppendRange(Rows).Build())), format);

        Assert.Contains("cut short", Refused(whole[..^40]).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void StringsAreNeverNumbersOrMissing() => Assert.Equal(["007", "NA", null], ReadStrings("007", "NA", null));

    [Theory]
    [InlineData("2024-01-31|2024-02-01", 19753.0)]
    [InlineData("31/01/2024|01/02/2024", 19753.0)]
    [InlineData("01/01/2024|01/02/2024", "01/01/2024")]
    [InlineData("2024-01-31|2024-02-01|soon", "2024-01-31")]
    public void StringsAreDatesOnlyBeyondDoubt(string cells, object first) =>
        Assert.Equal(first, ReadStrings(cells.Split('|'))[0]);

    [Fact]
    public void TheIndexThatPandasWritesIsLeftOutWithAWarning()
    {
        Int32Array numbers = new Int32Array.Builder().AppendRange(Rows).Build();
        string path = Write("typed", Save(Batch(("a", numbers), ("__index_level_0__", numbers)), "parquet"));

        Assert.Equal(["a"], DataFile.Open(path, Options).ColumnNames);
        AssertWarned("it is an index that pandas wrote");
    }

    [Theory]
    [InlineData("parquet")]
    [InlineData("stream")]
    public void VectorsAndArraysAreSpreadIntoColumns(string format)
    {
        (string, IArrowArray)[] parts =
        [
            ("type", new Int8Array.Builder().Append(1).Append(0).Build()),
            ("size", new Int32Array.Builder().AppendNull().Append(3).Build()),
            ("indices", Lists<Int32Array.Builder>(Int32Type.Default, (list, value) => list.Append(value), null, [2])),
            ("values", Lists<DoubleArray.Builder>(
                DoubleType.Default, (list, value) => list.Append(value), [1, 2, 3], [9])),
        ];
        var vectors = new StructArray(
            new StructType(Batch(parts).Schema.FieldsList), 2, parts.Select(part => part.Item2), ArrowBuffer.Empty);
        ListArray arrays =
            Lists<FloatArray.Builder>(FloatType.Default, (list, value) => list.Append(value), null, [4, 5]);

        FileTable table = Read(Save(Batch(("v", vectors), ("a", arrays)), format));
        using DMatrix chosen = DataFile.Open(FilePath).ToMatrix(new ArrowColumns { Features = ["v"] });

        Assert.Equal(["v_0", "v_1", "v_2"], chosen.FeatureNames);
        Assert.Equal(
            [1.0, 0.0, 2.0, 0.0, 3.0, 9.0, null, 4.0, null, 5.0],
            DataFile.Open(FilePath).ColumnNames.SelectMany(name => Values(table, name)));
    }

    [Fact]
    public void ArraysOfUnevenLengthNameTheirRow()
    {
        ListArray arrays =
            Lists<FloatArray.Builder>(FloatType.Default, (list, value) => list.Append(value), [1], [4, 5]);

        DataFileException error = Refused(Save(Batch(("a", arrays)), "file"));

        Assert.Contains("row 2, column 'a': it has 2 elements", error.Message, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void EachPublicParquetFileIsReadOrNamesAnUnsupportedColumn()
    {
        Dictionary<string, string> unsupported = new() { ["datapage_v2.snappy"] = "e", ["nulls.snappy"] = "b_struct" };
        Assert.All(Directory.GetFiles(PublicFile(""), "*.parquet"), path =>
        {
            Exception? error = Record.Exception(
                () => Assert.NotEqual(0, DataFile.Open(path).Read().Batches.Sum(batch => batch.Length)));
            Assert.True(error is null or DataFileException { Column: not null }, error?.ToString());
            string name = Path.GetFileNameWithoutExtension(path);
            Assert.Equal(unsupported.GetValueOrDefault(name), (error as DataFileException)?.Column);
        });
    }

    [SkippableTheory]
    [InlineData("delta_binary_packed")]
    [InlineData("delta_encoding_optional_column")]
    public void APublicParquetFileHasTheValuesOfItsCsv(string name)
    {
        object?[][] Columns(string path)
        {
            DataFile file = DataFile.Open(PublicFile(path), new ReadOptions { NotMissing = ["NA"] });
            FileTable table = file.Read(file.ColumnNames.Select(column => new ColumnRequest(column, ColumnType.Text)));
            return [.. file.ColumnNames.Select(column => Values(table, column))];
        }

        Assert.Equal(Columns($"{name}_expect.csv"), Columns($"{name}.parquet"));
    }

    [SkippableTheory]
    [InlineData("byte_array_decimal", "value", "1 2 3")]
    [InlineData("fixed_length_decimal", "value", "1 2 3")]
    [InlineData("fixed_length_decimal_legacy", "value", "1 2 3")]
    [InlineData("int32_decimal", "value", "1 2 3")]
    [InlineData("int64_decimal", "value", "1 2 3")]
    [InlineData("float16_nonzeros_and_nans", "x", " 1 -2")]
    [InlineData("rle_boolean_encoding", "datatype_boolean", "True False ")]
    [InlineData("alltypes_plain", "timestamp_col", "1235865600 1235865660 1238544000")]
    [InlineData("alltypes_plain", "string_col", "0 1 0")]
    public void APublicParquetFileStartsWithItsKnownValues(string name, string column, string values) => Assert.Equal(
        values.Split(' '),
        Values(DataFile.Open(PublicFile($"{name}.parquet")).Read(), column)
            .Take(3).Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)));

    private static string PublicFile(string name)
    {
        string? path = Locations.Shared($"public-files/parquet/{name}");
        Skip.If(path is null, "The shared data is absent.");
        return path;
    }

    private static RecordBatch Batch(params (string Name, IArrowArray Array)[] columns) => new(
        new Schema(columns.Select(column => new Field(column.Name, column.Array.Data.DataType, true)), null),
        columns.Select(column => column.Array),
        columns[0].Array.Length);

    private static ListArray Lists<TBuilder>(IArrowType type, Action<TBuilder, int> append, params int[]?[] rows)
    {
        var lists = new ListArray.Builder(type);
        foreach (int[]? row in rows)
        {
            _ = row is null ? lists.AppendNull() : lists.Append();
            System.Array.ForEach(row ?? [], value => append((TBuilder)lists.ValueBuilder, value));
        }

        return lists.Build();
    }

    /// <summary>Writes two batches or row groups.</summary>
    private static byte[] Save(RecordBatch batch, string format)
    {
        using var bytes = new MemoryStream();
        if (format == "parquet")
        {
            using var parquet = new FileWriter(bytes, batch.Schema, leaveOpen: true);
            parquet.WriteRecordBatch(batch, chunkSize: batch.Length - 1);
            parquet.Close();
            return bytes.ToArray();
        }

        var options = new IpcOptions
        {
            CompressionCodec = format == "lz4" ? CompressionCodecType.Lz4Frame : null,
            CompressionCodecFactory = new CompressionCodecFactory(),
        };
        using ArrowStreamWriter writer = format == "stream"
            ? new ArrowStreamWriter(bytes, batch.Schema, leaveOpen: true, options)
            : new ArrowFileWriter(bytes, batch.Schema, leaveOpen: true, options);
        writer.WriteRecordBatch(batch.Slice(0, 1));
        writer.WriteRecordBatch(batch.Slice(1, batch.Length - 1));
        writer.WriteEnd();
        return bytes.ToArray();
    }

    private object?[] ReadStrings(params string?[] values) =>
        Values(Read(Save(Batch(("a", new StringArray.Builder().AppendRange(values).Build())), "parquet")), "a");
}
