namespace Kindling.Data.Tests;

/// <summary>Folders and globs, as Spark writes them.</summary>
public sealed class FolderTests : FileTest
{
    public FolderTests()
    {
        Write("_SUCCESS", "done");
        Write("_temporary/part-0.csv", "junk");
        Write("year=2023/town=S%C3%A3o Paulo/.part-2.csv.crc", [1, 2, 3]);
        Write("year=2023/town=S%C3%A3o Paulo/part-1.csv", "\n");
        Write("year=2023/town=S%C3%A3o Paulo/part-2.csv", "size,note\n1,\"a \\\"b\\\", c\"\n");
        Write("year=2023/town=S%C3%A3o Paulo/part-10.csv.gz", Gzip("NOTE,size\nd,2\n"));
        Write("year=2024/town=__HIVE_DEFAULT_PARTITION__/part-0.csv", "size,note\n3,e\n");
    }

    [Fact]
    public void AFolderIsOneTableWithAColumnForEachLevel()
    {
        DataFile file = DataFile.Open(Folder);
        FileTable table = file.Read();

        Assert.Equal(["size", "note", "year", "town"], file.ColumnNames);
        Assert.Equal([1.0, 2.0, 3.0], Values(table, "size"));
        Assert.Equal(["a \"b\", c", "d", "e"], Values(table, "note"));
        Assert.Equal([2023.0, 2023.0, 2024.0], Values(table, "year"));
        Assert.Equal(["São Paulo", "São Paulo", null], Values(table, "town"));
        Assert.EndsWith("part-10.csv.gz, line 2", table.PlaceOf(1), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("*/*/*.csv", 1.0, 3.0)]
    [InlineData("**/*.gz", 2.0)]
    [InlineData("year=20?3", 1.0, 2.0)]
    public void AGlobChoosesFiles(string glob, params double[] sizes) =>
        Assert.Equal(sizes, Values(DataFile.Open(Path.Combine(Folder, glob)).Read(), "size").Cast<double>());

    [Fact]
    public void AGlobThatMatchesNothingIsRefused() =>
        Assert.Throws<DataFileException>(() => DataFile.Open(Path.Combine(Folder, "*.parquet")));

    [Fact]
    public void AFileThatLacksAColumnIsNamed()
    {
        string path = Write("year=2025/town=Oslo/part-0.csv", "size\n4\n");

        Assert.StartsWith(
            $"{path}, line 1: there is no column 'note'",
            Assert.Throws<DataFileException>(() => DataFile.Open(Folder).Read()).Message,
            StringComparison.Ordinal);
    }

    [Fact]
    public void LaterFilesGetTheirOwnWarningsUpToALimit()
    {
        Write("saved/0.csv", "a,b\n1,2\n");
        string[] later =
            [.. Enumerable.Range(1, 5).Select(file => Write($"saved/{file}.csv", "Title\n\n,a,b\n0,3,4\n"))];

        Assert.Equal(6, DataFile.Open(Path.Combine(Folder, "saved"), Options).Read().RowCount);

        AssertWarned($"{Path.GetFileName(later[0])}, line 1: skipped as a title");
        AssertWarned($"{Path.GetFileName(later[1])}, line 3: column 1 has no name");
        Assert.Equal(6, Warnings.Count);
        Assert.EndsWith("Later files like this are not listed.", Warnings[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void IfTheFirstFileHasNoHeaderNoneHas()
    {
        Write("bare/part-0.csv", "1,a\n2,b\n");
        Write("bare/part-1.csv", ",c\n");

        Assert.Equal(["a", "b", "c"], Values(DataFile.Open(Path.Combine(Folder, "bare")).Read(), "column2"));
    }
}
