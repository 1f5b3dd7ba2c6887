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
    [InlineData("size town\n1.5 Zürich\n2 Oslo\n")]
    [InlineData("  size  town  \r\n   1.5  \"Zürich\"  \r\n   \r\n     2  Oslo")]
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
    [InlineData("a,b\n1,2\n3,4\nTotal,6\n", 4, "'Total' is not a number")]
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
    public void BytesThatAreNotUtf8AreRefusedUnlessAnotherEncodingIsNamed()
    {
        byte[] bytes = Encoding.Latin1.GetBytes("size,town\n2,Oslo\n1,Zürich\n");

        Assert.Contains(
            "line 3: the byte 0xFC is not utf-8",
            Refused(bytes, new ColumnRequest("size")).Message,
            StringComparison.Ordinal);
        Options = Options with { Encoding = CodePagesEncodingProvider.Instance.GetEncoding(1251) };
        Assert.Equal(["Oslo", "Zьrich"], Values(Read(bytes), "town"));
    }

    [Fact]
    public void Utf16NeedsItsMarkOrItsNameAndIsAsStrict()
    {
        byte[] bytes = Encoding.Unicode.GetBytes(Clean);
        byte[] loneSurrogate = [.. Encoding.Unicode.Preamble, .. bytes, 0x00, 0xD8, .. bytes];

        Assert.Contains("ReadOptions.Encoding", Refused(bytes).Message, StringComparison.Ordinal);
        Assert.Contains("is not utf-16", Refused(loneSurrogate).Message, StringComparison.Ordinal);
        Options = Options with { Encoding = Encoding.Unicode };
        AssertClean(Read(bytes));
    }

    [Theory]
    [InlineData("full name\nAnn Lee\nBo Roe\n")]
    [InlineData("unit price\n1 234\n12 345\n")]
    [InlineData("start time\n2024-01-31 10:00\n2024-02-01 11:00\n")]
    [InlineData("term\n36 months\n60 months\n")]
    public void SpacesInsideTheValuesOfOneColumnSeparateNothing(string text) => Assert.Single(Open(text).ColumnNames);

    [Fact]
    public void OneZeroByteIsOnlyPartOfAValue() => Assert.Equal(["x\0y"], Values(Read("a,b\nx\0y,1\n"), "a"));

    [Fact]
    public void AWideTableReadsAsATallOneDoes()
    {
        // Its chunks and pieces are too large for the pool.
        const int Columns = 6000, Rows = 500;
        string Line(Func<int, string> cell) => string.Join(',', Enumerable.Range(0, Columns).Select(cell)) + "\n";
        IEnumerable<int> rows = Enumerable.Range(0, Rows);

        FileTable table = Read(Line(column => $"c{column}") + string.Concat(rows.Select(row => Line(_ => $"{row}"))));

        Assert.Equal(rows.Select(row => (object)(double)row), Values(table, $"c{Columns - 1}"));
    }

    [Fact]
    public void AWideTableToPredictMayHaveAnotherNotationThanTraining()
    {
        static string Line(Func<int, string> cell) => string.Join(';', Enumerable.Range(0, 3000).Select(cell)) + "\n";
        string points = Line(column => $"c{column}") + Line(_ => "1.125") + Line(_ => "2.5");
        using DMatrix training = Open(points).ToMatrix("c0");
        using Booster model = Booster.Train(training, new BoosterOptions(), rounds: 1);

        using DMatrix commas = Open(points.Replace('.', ',')).ToMatrix(model: model);

        Assert.Equal(2, model.Predict(training).Distinct().Count());
        Assert.Equal(model.Predict(training), model.Predict(commas));
    }

    [Fact]
    public void TwoSpacesMayHaveAnEmptyFieldBetweenThem() =>
        Assert.Equal([2.0, null], Values(Read("a b c\n1 2 3\n4  6\n"), "b"));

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
        const string Text = "Cork,5,6\nOslo,1,2\nBern,3,4\n";

        Assert.Equal([5.0, 1.0, 3.0], Values(Read(Text), "column2"));
        AssertWarned("line 1: this is read as a row and not a header");
        Assert.Contains("HeaderLine", Refused(Text, new ColumnRequest("6")).Message, StringComparison.Ordinal);
        Options = Options with { HeaderLine = 1 };
        Assert.Equal([2.0, 4.0], Values(Read(Text), "6"));
    }

    [Theory]
    [InlineData("town,2019,2020", "Oslo,1,2")]
    [InlineData("2023,2022,2021", "1500,2700,1800")]
    [InlineData("400.5,402.1,405", "0.5,0.2,0.3\n0.1,0.4,0.9")]
    [InlineData("2024-01-01,2024-02-01", "5,3\n4,8")]
    [InlineData("0,1", "3,2")]
    [InlineData("-,1,0.5", "14,32,0.22")]
    [InlineData("7,3,none", "14,32,0.22")]
    [InlineData("red,,", "blue,1,2")]
    public void AFirstLineThatMayBeNamesOrValuesIsRefused(string first, string other) => Assert.Contains(
        "HeaderLine",
        Refused(string.Join('\n', [first, .. Enumerable.Repeat(other, 10)])).Message,
        StringComparison.Ordinal);

    [Theory]
    [InlineData("1990,1995", "2001,2003", 11)]
    [InlineData("1,2,3", "2,3,4", 11)]
    [InlineData("0,1,2", "0.5,0.2,0.3", 10)]
    [InlineData("0,1,y", "3,2,1", 10)]
    [InlineData("2021,2022,2023,y", "5,3,4,1", 10)]
    [InlineData("y,400,402,405", "5,3,4,1", 10)]
    [InlineData("age,7,y", "5,3,4", 10)]
    public void AFirstLineWithNumbersIsReadWhereItIsPlain(string first, string other, int rows) =>
        Assert.Equal(rows, Read(string.Join('\n', [first, .. Enumerable.Repeat(other, 10)])).RowCount);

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
    public void TheIndexThatPandasWritesIsLeftOutWithAWarning()
    {
        Assert.Equal(["b"], Open(",b\n0,2\n").ColumnNames);
        AssertWarned("column 1 has no name");
    }

    [Fact]
    public void AnUnnamedColumnAfterTheIndexIsKeptIfItHasValues() =>
        Assert.Equal(["a", "column3", "b"], Open(",a,,,b\n0,1,2,,3\n1,4,5,,6\n").ColumnNames);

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
