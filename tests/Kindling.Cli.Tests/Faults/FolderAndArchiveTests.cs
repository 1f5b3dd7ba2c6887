using System.Formats.Tar;
using System.Text;
using Kindling.Data;
using Kindling.Testing;

namespace Kindling.Cli.Tests.Faults;

/// <summary>Folders that hold a row more than once, and files that are no table.</summary>
public sealed class FolderAndArchiveTests : FaultTest
{
    private static readonly string DeltaTable = Locations.TestData("faults/delta");

    [SkippableTheory]
    [InlineData("data", "latest -> day=1")]
    [InlineData("data", "a -> day=1")]
    [InlineData("data/*/*.csv", "a -> day=1")]
    [InlineData("data", "copy.csv -> day=1/t.csv")]
    [InlineData("data", "a -> .", "b -> .")]
    [InlineData("data/**/*.csv", "a -> .", "b -> .", "day=1/c -> ../day=2", "day=2/d -> ../day=1")]
    [InlineData("data", "up -> ..")]
    public void EachFileIsReadOnceUnderItsOwnPath(string path, params string[] links)
    {
        WriteDays();
        foreach (string[] ends in links.Select(link => link.Split(" -> ")))
        {
            Link($"data/{ends[0]}", ends[1]);
        }

        DataFile file = DataFile.Open(PathOf(path));

        Assert.Equal(["x", "day"], file.ColumnNames);
        Assert.Equal(2, file.Read().RowCount);
    }

    [SkippableFact]
    public void LinksToFilesElsewhereAreFollowedOnce()
    {
        WriteDays();
        Link("chosen/first", "../data/day=1");
        Link("chosen/again", "first");
        Link("chosen/second.csv", PathOf("data/day=2/t.csv"));

        Assert.Equal(2, DataFile.Open(PathOf("chosen")).Read().RowCount);
    }

    [SkippableTheory]
    [InlineData("gone.csv", "which does not exist")]
    [InlineData("link", "its links form a loop")]
    public void ABrokenLinkIsNamed(string target, string cause)
    {
        WriteDays();
        Link("data/link", target);

        Assert.Contains(PathOf("data/link"), Fail("train ~/data --label x --out ~/model.json", cause).Error);
    }

    [Theory]
    [InlineData("")]
    [InlineData("*.parquet")]
    public void ADeltaTableIsRefusedByName(string glob) => Assert.Contains(
        "Delta Lake", Assert.Throws<DataFileException>(() => DataFile.Open(Path.Join(DeltaTable, glob))).Message);

    [Theory]
    [InlineData("Delta Lake", "year=2024/part-0.parquet", "_delta_log/0.json")]
    [InlineData("Hudi", "2024/01/a_0-1-1_2024.parquet", ".hoodie/hoodie.properties")]
    [InlineData("Iceberg", "data/00000-0.parquet", "metadata/v1.metadata.json")]
    [InlineData("Paimon", "bucket-0/data-0.parquet", "snapshot/snapshot-1", "schema/schema-0")]
    [InlineData("Hive", "delta_0000002_0000002_0000/000000_0")]
    [InlineData("DuckLake", "t/ducklake-01975f4c-27a3-7c10-9d3e-1f0c6b5a4e2d.parquet")]
    public void SoIsAnyPartOfATableThatKeepsDeadFiles(string format, string data, params string[] log)
    {
        string file = WriteSales($"lake/table/{data}");
        Array.ForEach(log, name => Put($"lake/table/{name}", "{}"));

        Fail("train ~/lake --label price --out ~/model.json", format);
        Fail($"train {Path.GetDirectoryName(file)} --label price --out ~/model.json", format);
        Assert.Equal(40, DataFile.Open(file).Read().RowCount);
    }

    [Fact]
    public void FoldersThatOnlyHaveSuchNamesAreOrdinary()
    {
        Array.ForEach(
            ["metadata", "snapshot", "delta_2024", "base_1"], name => WriteSales($"plain/{name}/part-0.parquet"));

        Assert.Equal(160, DataFile.Open(PathOf("plain")).Read().RowCount);
    }

    [Fact]
    public void ACompressedTarArchiveIsRefused()
    {
        CopyInputs("files");

        Fail("train ~/sales.tar.gz --label price --out ~/model.json", "this is a tar archive; unpack it.");
    }

    [Theory]
    [InlineData(TarEntryFormat.Gnu, "tar archive")]
    [InlineData(TarEntryFormat.Pax, "tar archive")]
    [InlineData(TarEntryFormat.Ustar, "tar archive")]
    [InlineData(TarEntryFormat.V7, "binary data")]
    public void SoIsEveryKindOfTar(TarEntryFormat format, string cause)
    {
        using (var archive = new TarWriter(File.Create(PathOf("shops")), format))
        {
            archive.WriteEntry(PathOf("shops.csv"), "shops.csv");
        }

        Fail("train ~/shops --label y --out ~/model.json", cause);
    }

    [Theory]
    [InlineData("7z\u00BC\u00AF\u0027\u001C", "7-Zip")]
    [InlineData("Rar!\u001A\u0007\u0001", "RAR")]
    [InlineData("\u0004\u0022\u004D\u0018", "LZ4")]
    [InlineData("BZh91AY&SY", "bzip2")]
    [InlineData("Obj\u0001", "Avro")]
    [InlineData("version https://git-lfs.github.com/spec/v1", "git lfs pull")]
    public void OtherFormatsAreNamed(string start, string cause)
    {
        File.WriteAllBytes(PathOf("table"), Encoding.Latin1.GetBytes($"{start}\nx,y\n1,2\n"));

        Fail("train ~/table --label y --out ~/model.json", cause);
    }

    [Fact]
    public void ATableThatLooksALittleLikeThemIsRead()
    {
        Write("table", $"[id],[{new string('a', 250)}mustard]\n1,2\n");

        Assert.Equal(1, DataFile.Open(PathOf("table")).Read().RowCount);
    }

    [Fact]
    public void ACatBoostModelIsNamed()
    {
        CopyInputs("files");

        Fail("inspect ~/catboost.json", "is a CatBoost model");
    }

    private string Put(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        Write(name, text);
        return PathOf(name);
    }

    private string WriteSales(string name)
    {
        File.Copy(Path.Join(DeltaTable, "part-00000-new.snappy.parquet"), Put(name, ""), overwrite: true);
        return PathOf(name);
    }

    private void WriteDays()
    {
        Put("data/day=1/t.csv", "x\n1\n");
        Put("data/day=2/t.csv", "x\n2\n");
    }

    private void Link(string name, string target)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows needs a privilege to make a link.");
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.CreateSymbolicLink(PathOf(name), target);
    }
}
