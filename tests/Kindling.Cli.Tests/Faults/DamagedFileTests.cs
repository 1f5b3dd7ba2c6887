using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Memory;
using Kindling.Data;
using ParquetSharp;

namespace Kindling.Cli.Tests.Faults;

/// <summary>A damaged file is a <see cref="DataFileException"/>, whatever lengths it declares.</summary>
public sealed class DamagedFileTests : FaultTest
{
    private const long LittleMemory = 64 << 20;

    private static readonly ReadOptions OnThisThread = new() { Threads = 1 };

    [Theory]
    [InlineData("index20M.svm", "line 1: the index 20000000 is not below 16,777,216")]
    [InlineData("arrow-argrange.arrow", "damaged")]
    [InlineData("lz4-2gb.arrow", "damaged")]
    public void ItIsRefusedInLittleMemory(string file, string cause)
    {
        static long Allocated() =>
            GC.GetAllocatedBytesForCurrentThread() + MemoryAllocator.Default.Value.Statistics.BytesAllocated;

        CopyInputs("files");
        long before = Allocated();

        var error = Assert.Throws<DataFileException>(() => DataFile.Open(PathOf(file), OnThisThread).Read());

        Assert.Contains(cause, error.Message);
        Assert.InRange(Allocated() - before, 0, LittleMemory);
    }

    [Theory]
    [InlineData("dict_float.arrow")]
    [InlineData("list_view.arrow")]
    [InlineData("ree.arrow")]
    [InlineData("uuid.parquet")]
    public void AnyWrongByteGivesATableOrARefusal(string file)
    {
        CopyInputs("arrow-types");
        byte[] whole = Bytes(file);
        int refused = 0;
        for (int place = 0; place < whole.Length; place++)
        {
            byte[] mutant = [.. whole];
            mutant[place] ^= 0x81;
            File.WriteAllBytes(PathOf("mutant"), mutant);
            Exception? error = Record.Exception(() => DataFile.Open(PathOf("mutant"), OnThisThread).Read());
            Assert.True(error is null or DataFileException, $"Byte {place}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, whole.Length / 20, whole.Length - 1);
    }

    [Fact]
    public void ABatchOfZerosIsNotTheEnd()
    {
        RecordBatch batch =
            new RecordBatch.Builder().Append("x", false, new Int32Array.Builder().Append(1).Build()).Build();
        using var bytes = new MemoryStream();
        using var writer = new ArrowFileWriter(bytes, batch.Schema);
        writer.WriteRecordBatch(batch);
        int second = (int)bytes.Length;
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        bytes.GetBuffer().AsSpan(second, 64).Clear();
        File.WriteAllBytes(PathOf("table"), bytes.ToArray());

        Fail("pca ~/table --k 1 --out ~/model.json", "Batch 2 is missing");
    }

    [Fact]
    public void AParquetPageThatFailsItsChecksumIsRefused()
    {
        const int Value = 0x12345678;
        using var builder = new WriterPropertiesBuilder();
        using WriterProperties properties = builder.EnablePageChecksum().DisableStatistics().Build();
        using (var writer = new ParquetFileWriter(PathOf("table"), [new Column<int>("x")], properties))
        {
            using LogicalColumnWriter<int> column = writer.AppendRowGroup().NextColumn().LogicalWriter<int>();
            column.WriteBatch([Value]);
        }

        byte[] bytes = Bytes("table");
        Assert.Equal(1, DataFile.Open(PathOf("table")).Read().RowCount);
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(Value))]++;
        File.WriteAllBytes(PathOf("table"), bytes);

        Fail("pca ~/table --k 1 --out ~/model.json", "damaged");
    }
}
