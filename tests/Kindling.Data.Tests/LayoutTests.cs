using System.Text;

namespace Kindling.Data.Tests;

/// <summary>Encodings, separators, quotes and rows.</summary>
public sealed class LayoutTests : FileTest
{
    private const string Clean = "size,town\n1.5,Zürich\n2,Oslo\n";

    [Theory]
    [InlineData(Clean)]
    [InlineData("size,town\r\n1.5,Zürich\r\n2,Oslo\r\n")]
    [InlineData("size,town\r1.5,Zürich\r2,Oslo")]
    [InlineData("size;town\n1.5;Zürich\r\n2;Oslo")]
    [InlineData("size\ttown\n1.5\tZürich\n2\tOslo\n")]
    [InlineData("size|town\n1.5|Zürich\n2|Oslo\n")]
    [InlineData("\"size\",\"town\"\n\"1.5\",\"Zürich\"\n\"2\",\"Oslo\"\n")]
    [InlineData(" size , town\n 1.5 , \"Zürich\" \n2,\tOslo\n")]
    [InlineData("size,\ttown\n1.5,\tZürich\n2,\tOslo\n")]
    [InlineData("size; \t\ttown\n1.5; \t\tZürich\n2; \t\tOslo\n")]
    [InlineData("\n\nsize,town\n\n1.5,Zürich\n   \n2,Oslo\n\n\n")]
    [InlineData("size,town,\n1.5,Zürich,\n2,Oslo,\n")]
    [InlineData("size,town\n15e-1,Zu\u0308rich\n+2.0,Oslo\n")]
    public void EverySpellingOfATableReadsAlike(string text) => AssertClean(Read(text));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    public void AByteOrderMarkNamesTheEncoding(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        AssertClean(Read([.. encoding.Preamble, .. encoding.GetBytes(Clean)]));
    }

    [Fact]
    public void GzipIsDetectedByContent()
    {
        AssertClean(Read(Gzip(Clean)));
        AssertClean(Read([.. Gzip(Clean[..14]), .. Gzip(Clean[14..])]));
    }

    [Fact]
    public void GzipCutAtAnyByteIsRefused()
    {
        byte[] whole = Gzip(Clean);
        for (int length = 2; length < whole.Length; length++)
        {
            Assert.Contains("gzip", Refused(whole[..length]).Message, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void QuotedFieldsHoldSeparatorsQuotesAndLineEnds()
    {
        FileTable table = Read("note,size\n\"a,b\",1\n\"say \"\"hi\"\"\",2\n\"two\nlines\",3\n\nsay \"no\" now,4\n");

        Assert.Equal(["a,b", "say \"hi\"", "two\nlines", "say \"no\" now"], Values(table, "note"));
        Assert.Equal(
            [.. new[] { 2, 3, 4, 7 }.Select(line => $"{FilePath}, line {line}")],
            Enumerable.Range(0, 4).Select(row => table.PlaceOf(row)));
    }

    [Fact]
    public void TabsSeparateUnlessEachFollowsAComma() =>
        Assert.Equal(["Lee,", "Roe, J"], Values(Read("last, first\tsize\nLee,\t1\nRoe, J\t2\n"), "last, first"));

    [Fact]
    public void CommasInsideNamesDoNotHideTheSeparator() =>
        Assert.Equal([2.0], Values(Read("price, in, euros;size\n1;2\n"), "size"));

    [Theory]
    [InlineData("", null, "empty")]
    [InlineData(" \n\n", null, "empty")]
    [InlineData("a,b\n1,2\n3\n", 3, "has 2 fields but this row has 1")]
    [InlineData("a,b\n1,2\n\n3,4,5\n", 4, "has 2 fields but this row has 3")]
    [InlineData("a,b,a\n1,2,3\n", 1, "columns 1 and 3 are both named 'a'")]
    [InlineData("a,b,\n1,2,\n1,2,3\n", 3, "name every column")]
    [InlineData("a,b\n1,x\n2,\"y\n3,z\n", 3, "unmatched quote")]
    [InlineData("a,b\n1,\"x\n2,\"y\"\n3,z\"\n", 2, "unmatched quote")]
    [InlineData("a\n1\n\n2\n", 4, "blank line")]
    [InlineData("a,b\n1,2\n3,4\nTotal,6\n", 4, "a last row of totals; remove")]
    [InlineData("PK\u0003\u0004", null, "workbook")]
    [InlineData("ab\u0001\u0002", null, "binary")]
    [InlineData("a,b\n1,2,3\n4,5,6\n", 2, "has 2 fields but this row has 3")]
    public void AMalformedFileNamesTheLineAndTheCause(string text, int? line, string cause)
    {
        DataFileException error = Refused(text);

        Assert.Equal(line, error.Line);
        Assert.Contains(cause, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void BytesThatAreNotUtf8AreWindows1252UnlessAnotherIsNamed()
    {
        byte[] bytes = Encoding.Latin1.GetBytes("size,town\n2,Oslo\n1,Zürich\n");

        Assert.Equal(["Oslo", "Zürich"], Values(Read(bytes), "town"));
        AssertWarned("line 3, column 'town': 'Zürich' is not UTF-8");
        Options = Options with { Encoding = CodePagesEncodingProvider.Instance.GetEncoding(1251) };
        Assert.Equal(["Oslo", "Zьrich"], Values(Read(bytes), "town"));
    }

    [Fact]
    public void AQuoteIsSpecialOnlyRoundAWholeField() => Assert.Equal(
        ["5\" nail", "6\" nail", "\"Weird\" Al"], Values(Read("a,b\n5\" nail,1\n6\" nail,2\n\"Weird\" Al,3\n"), "a"));

    [Theory]
    [InlineData("Sales\n", 1)]
    [InlineData("Sales,,\n,,\n", 1)]
    [InlineData("Sales, by town, first quarter\n\n", 1)]
    [InlineData("Exported,2024-01-05\nRows,2\n", 1)]
    [InlineData("Shop,,Place\n", 1)]
    [InlineData("sep=,\nSales\n", 2)]
    public void ATitleIsSkippedWithAWarning(string title, int line)
    {
        Assert.Equal([1.5, 2.0], Values(Read(title + "size,floor,town\n1.5,3,Bern\n2,4,Oslo\n"), "size"));
        AssertWarned($"line {line}: skipped as a title");
    }

    [Fact]
    public void AFirstLineOfValuesIsARowUnlessItIsSaidToBeTheHeader()
    {
        const string Text = "town,2019,2020\nOslo,1,2\nBern,3,4\n";

        Assert.Equal([2019.0, 1.0, 3.0], Values(Read(Text), "column2"));
        AssertWarned("line 1: this is read as a row and not a header");
        Assert.Contains("HeaderLine", Refused(Text, new ColumnRequest("2020")).Message, StringComparison.Ordinal);
        Options = Options with { HeaderLine = 1 };
        Assert.Equal([2.0, 4.0], Values(Read(Text), "2020"));
    }

    [Theory]
    [InlineData("-,1,0.5", "14,32,0.22")]
    [InlineData("-,-,-", "14,32,0.22")]
    [InlineData("-999,-999,-999", "14,32,0.22")]
    [InlineData("-,red,big", "new,red,big")]
    public void AValueThatIsSaidToBeMissingMakesNoHeader(string first, string other)
    {
        Options = Options with { Missing = ["-", "-999"] };

        FileTable table = Read(string.Join('\n', [first, .. Enumerable.Repeat(other, 10)]));

        Assert.Equal(11, table.RowCount);
        Assert.Null(Values(table, "column1")[0]);
    }

    [Fact]
    public void AHeaderWithNumbersInItGetsAWarning()
    {
        Assert.Equal(["-", "1", "0.5"], Open("-,1,0.5\n14,32,0.22\n").ColumnNames);
        AssertWarned("line 1: these numbers are read as column names");
    }

    [Fact]
    public void TheIndexThatPandasWritesIsLeftOutWithAWarning()
    {
        Assert.Equal(["b"], Open(",b\n0,2\n").ColumnNames);
        AssertWarned("column 1 has no name");
    }

    [Fact]
    public void ARowOfTotalsGetsAWarning()
    {
        Read("town,size\nOslo,1\nBern,2\nTotal,3\n");

        AssertWarned("line 4: the last row starts with 'Total'");
    }

    [Fact]
    public void TooManyColumnsAreRefused() => Assert.Contains(
        "more than 250,000 columns",
        Refused(string.Join(',', Enumerable.Repeat("a", 250_001))).Message,
        StringComparison.Ordinal);

    [Fact]
    public void AnEndlessRowIsRefused()
    {
        DataFileException error = Refused([.. "a,b\n1,2\n3,\""u8, .. Enumerable.Repeat((byte)'x', 65 << 20).ToArray()]);

        Assert.Equal(3, error.Line);
        Assert.Contains("over 64 MiB", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AHeaderAloneIsATableOfNoRows()
    {
        FileTable table = Read("a,b\n");

        Assert.Equal(0, table.RowCount);
        Assert.Equal(2, Assert.Single(table.Batches).ColumnCount);
    }

    [Fact]
    public void BareSeparatorsAreARowUnlessThereIsALabel()
    {
        const string Text = "a,b\n1,2\n,\n3,4\n";

        Assert.Equal([1.0, null, 3.0], Values(Read(Text), "a"));
        using DMatrix labelled = Open(Text).ToMatrix("a");
        Assert.Equal([1f, 3f], labelled.Labels.ToArray());
    }

    private static void AssertClean(FileTable table)
    {
        Assert.Equal(["size", "town"], table.Batches.First().Schema.FieldsList.Select(field => field.Name));
        Assert.Equal([1.5, 2.0], Values(table, "size"));
        Assert.Equal(["Zürich", "Oslo"], Values(table, "town"));
    }
}
