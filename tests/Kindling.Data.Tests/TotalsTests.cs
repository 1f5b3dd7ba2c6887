using static System.FormattableString;

namespace Kindling.Data.Tests;

/// <summary>A last row of sums is left out, and no other row is.</summary>
public sealed class TotalsTests : FileTest
{
    // The units add up to 210, and the sales to 2,105.
    private static readonly string Rows = "day,units,sales\n" + string.Concat(
        Enumerable.Range(1, 20).Select(day => Invariant($"2024-01-{day:00},{day},{(day * 10) + 0.25}\n")));

    [Theory]
    [InlineData("Summe,210,2105")]
    [InlineData(",210,2105.00\n\n")]
    [InlineData("2024-01-31,210,2105")]
    [InlineData("Total,,2105")]
    [InlineData("Total,10.5,2105")]
    [InlineData("Total,210,2104.9")]
    public void SumsAreLeftOutWhateverStandsBesideThem(string last)
    {
        Options = Options with { ChunkBytes = 100, MemoryLimit = 100 };

        FileTable table = Read(Rows + last);

        Assert.Equal((20, ColumnType.Date), (table.RowCount, table["day"].Type));
        AssertWarned("line 22: it holds the sums");
    }

    [Fact]
    public void ARowOfSumsNeedsNoLabel()
    {
        using DMatrix data = Open("kind,size\na,2\nb,3\na,2\nb,3\n,10\n").ToMatrix("kind");
        Assert.Equal(4, data.RowCount);
    }

    [Theory]
    [InlineData("1,10|2,20|3,30")]
    [InlineData("1,2|2,4|3,6|6,12")]
    [InlineData("1,1|2,1|3,1|4,3")]
    [InlineData("0,0|0,0|0,0|0,0")]
    [InlineData("5,1|-5,-1|2,1|2,1")]
    [InlineData("0,1|1,2|2,4|3,8|4,16|5,32|6,64|7,128|8,256|9,512|10,1024|11,2048")]
    public void ARowThatIsASumByChanceStays(string rows) =>
        Assert.Equal(rows.Split('|').Length, Read("a,b\n" + rows.Replace('|', '\n')).RowCount);

    [Fact]
    public void EachFileMayHaveItsOwn()
    {
        Write("all/1.csv", Rows + "Total,210,2105");
        Write("all/2.csv", Rows);
        Write("all/3.csv", Rows + "Total,210,2105");

        Assert.Equal(60, DataFile.Open(Path.Combine(Folder, "all")).Read().RowCount);
    }

    [Fact]
    public void OneExactSumSufficesBesideMeans() =>
        Assert.Equal(12, Read("a,b,c\n" + string.Concat(Enumerable.Repeat("1,2,3\n", 12)) + "1,2,36\n").RowCount);

    [Theory]
    [InlineData("Total,24\n", "", 2)]
    [InlineData("", "Total,24\nAverage,2\n", 14)]
    public void SumsThatAreNotLastAreRefusedHoweverTheFileIsCut(string above, string below, int line)
    {
        string rows = string.Concat(Enumerable.Repeat("a,2\n", 12));
        foreach (int bytes in Enumerable.Range(10, 40).Append(1000))
        {
            Options = Options with { ChunkBytes = bytes };

            DataFileException error = Refused($"kind,size\n{above}{rows}{below}");

            Assert.Equal(line, error.Line);
            Assert.Contains("sums of other rows", error.Message, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void SubtotalsAreRefused()
    {
        string group = string.Concat(Enumerable.Repeat("a,2\n", 6)) + "Subtotal,12\n";

        DataFileException error = Refused($"kind,size\n{group}{group}Total,24\n");

        Assert.Equal(16, error.Line);
        Assert.Contains("subtotals", error.Message, StringComparison.Ordinal);
    }
}
