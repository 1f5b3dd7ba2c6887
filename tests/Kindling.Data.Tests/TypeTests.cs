using System.Globalization;
using System.Text;
using Kindling.Data.Inference;

namespace Kindling.Data.Tests;

/// <summary>What values mean, and which type a column takes.</summary>
public sealed class TypeTests : FileTest
{
    [Theory]
    [InlineData("")]
    [InlineData("NA")]
    [InlineData("N/A")]
    [InlineData("NaN")]
    [InlineData("null")]
    [InlineData("?")]
    [InlineData("#N/A")]
    [InlineData("\\N")]
    public void MissingValuesAreNull(string missing)
    {
        FileTable table = Read($"a,b,c\n{missing},{missing},1\n1.5,x,2\n");

        Assert.Equal([null, 1.5], Values(table, "a"));
        Assert.Equal([null, "x"], Values(table, "b"));
    }

    [Fact]
    public void InfinitiesAreNumbers() => Assert.Equal(
        [double.PositiveInfinity, double.NegativeInfinity, double.PositiveInfinity],
        Values(Read("a\ninf\n-Inf\nInfinity\n"), "a"));

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void NumbersRoundTripInAnyLocale(string locale)
    {
        var random = new Random(1);
        float[] singles =
            [.. Enumerable.Range(0, 2000).Select(_ => BitConverter.Int32BitsToSingle(random.Next(0x7F000000)))];
        double[] doubles = [.. singles.Select(single => -single * random.NextDouble())];
        string text = string.Concat(singles.Zip(doubles, (a, b) => FormattableString.Invariant($"{a},{b}\n")));
        CultureInfo original = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        try
        {
            FileTable table = Read("a,b\n" + text);

            Assert.Equal(singles, Values(table, "a").Select(value => (float)(double)value!));
            Assert.Equal(doubles, Values(table, "b").Cast<double>());
        }
        finally
        {
            CultureInfo.CurrentCulture = original;
        }
    }

    [Fact]
    public void NumbersOfEveryLengthAreCorrectlyRounded()
    {
        var random = new Random(2);
        string Digits(int count) =>
            string.Concat(Enumerable.Range(0, count).Select(_ => (char)('0' + random.Next(10))));
        string[] texts =
        [
            .. Enumerable.Range(0, 30_000).Select(row => $"{Digits(random.Next(1, 12))}.{Digits(random.Next(1, 14))}"
                + (row % 3 == 0 ? $"e-{random.Next(12)}" : "")),
            "9007199254740993", "9007199254740992.5", "4503599627370497.5", "0.000001234567890123456789",
        ];

        Assert.Equal(
            texts.Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
            Values(Read("a\n" + string.Join('\n', texts)), "a").Cast<double>());
    }

    [Theory]
    [InlineData("-12.3456789012345")]
    [InlineData("0,00123456e-2")]
    [InlineData("2024-02-29")]
    [InlineData("1969-12-31T23:59:59Z")]
    public void TheQuickParsersAgreeWithTheGeneralOne(string original)
    {
        const string Alphabet = "0123456789/:.,-+e T";
        var random = new Random(3);
        int quick = 0;
        for (int mutant = 0; mutant < 3000; mutant++)
        {
            int place = random.Next(original.Length);
            string text = original[..place] + new string(random.GetItems(Alphabet.AsSpan(), random.Next(3)))
                + original[(place + 1)..];
            byte[] bytes = Encoding.UTF8.GetBytes(text);
            (Shape Shape, double? Value) found = PlainNumber.TryParse(bytes, false, out double number, out Shape shape)
                ? (shape, number)
                : (Shape.Date, IsoDate.Parse(bytes));
            if (found.Value is { } value)
            {
                Shape general = Cell.Parse(text, default, out double expected);
                Assert.Equal((text, general, expected), (text, found.Shape, value));
                quick++;
            }
        }

        Assert.InRange(quick, 100, 2900);
    }

    [Fact]
    public void TheLastRowsDecideAsMuchAsTheFirst()
    {
        string[] rows =
            [.. Enumerable.Repeat("007;1.234;01/02/2024", 600), .. Enumerable.Repeat("x;2,5;13/02/2024", 700)];

        FileTable table = Read(string.Join('\n', ["code;size;day", .. rows]));

        Assert.Equal(rows.Select(row => row.Split(';')[0]), Values(table, "code"));
        Assert.Equal([1234.0, 2.5], Values(table, "size").Distinct());
        Assert.Equal([19754.0, 19766.0], Values(table, "day").Distinct());
    }

    [Theory]
    [InlineData("1,234.5", 1234.5)]
    [InlineData("1.234,5", 1234.5)]
    [InlineData("-1\u00A0234,5", -1234.5)]
    [InlineData("1'234'567", 1234567)]
    [InlineData("12,34,567", 1234567)]
    [InlineData("0,644", 0.644)]
    [InlineData("1,5E3", 1500)]
    [InlineData("\u22123.", -3)]
    [InlineData("2024-01-31", 19753)]
    [InlineData("2024/1/31", 19753)]
    [InlineData("1/31/24", 19753)]
    [InlineData("01.02.2024", 19754)]
    [InlineData("01.02.24", 19754)]
    [InlineData("31-Jan-2024", 19753)]
    [InlineData("2 Sept 2024", 19968)]
    [InlineData("January 31, 2024", 19753)]
    [InlineData("1970-01-02T00:00:01.5Z", 86401.5)]
    [InlineData("1970-01-02 01:30:00+01:30", 86400)]
    [InlineData("1970-01-02T01:00:00.250000999+0100", 86400.25)]
    [InlineData("1970-01-02 01:00:00,5 +01", 86400.5)]
    [InlineData("Jan 2, 1970, 0:00:01 UTC", 86401)]
    [InlineData("2 OCT 69 23:00 GMT-01:00", -7776000)]
    [InlineData("1/1/1970 12:01 AM", 60)]
    [InlineData("1:00:05 pm", 46805)]
    public void EachNotationGivesItsValue(string text, double value) =>
        Assert.Equal([value], Values(Read($"a;b\n{text};1\n"), "a"));

    [Theory]
    [InlineData("true|FALSE", true, false)]
    [InlineData("Yes|no", true, false)]
    [InlineData("t|f", true, false)]
    [InlineData("Y|N", true, false)]
    [InlineData("F|M", "F", "M")]
    [InlineData("F|N", "F", "N")]
    [InlineData("1.2.10|1.2.x", "1.2.10", "1.2.x")]
    [InlineData("10.0.0.1|192.168.1.7", "10.0.0.1", "192.168.1.7")]
    public void CodesAreToldFromBooleansAndNumbers(string cells, object first, object second) =>
        Assert.Equal([first, second], Values(Read($"a\n{cells.Replace('|', '\n')}\n"), "a"));

    [Theory]
    [InlineData("a,b\n1.234,1\n")]
    [InlineData("a;b\n1.234;0.5\n")]
    public void APointIsDecimalWhereNothingSuggestsCommas(string text) =>
        Assert.Equal([1.234], Values(Read(text), "a"));

    [Fact]
    public void ADeclaredNumberOrDateIsMissingInAnySpelling()
    {
        Options = Options with { Missing = ["-999", "31/12/9999"] };

        FileTable table = Read("a,b\n-999.0,9999-12-31\n-9.99e2,31 Dec 9999\n-999.5,1970-01-02\n");

        Assert.Equal([null, null, -999.5], Values(table, "a"));
        Assert.Equal([null, null, 1.0], Values(table, "b"));
    }

    [Fact]
    public void AModelRemembersTheNumberThatMeantMissing()
    {
        const string Text = "x,y\n-999,9\n1,1\n2,1\n3,9\n";
        Options = Options with { Missing = ["-999"] };
        using Booster model = Booster.Load(new MemoryStream(ModelOf(Open(Text).ToMatrix("y"))));
        Options = Options with { Missing = [] };

        using DMatrix rows = Open("x\n-999\nNA\n-998\n").ToMatrix(model: model);

        float[] predicted = model.Predict(rows);
        Assert.Equal(predicted[1], predicted[0]);
        Assert.NotEqual(predicted[2], predicted[0]);
    }

    [Fact]
    public void OtherValuesShowThatAPointSeparatesThousands()
    {
        Assert.Equal([850e3, 1500e3], Values(Read("a;b\n850.000;1\n1.500.000;2\n"), "a"));
        Assert.Equal([850e3, 1500e3], Values(Read("a\tb\n850.000\t1\n1.500.000\t2\n"), "a"));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("3|1,234", 3, "ReadOptions.DecimalComma")]
    [InlineData("950|12.500", 3, "ReadOptions.DecimalComma")]
    [InlineData("1.5|2,25", 3, "has a decimal comma, but '1.5' above has a decimal point")]
    [InlineData("01/01/2024|01/02/2024", 3, "ReadOptions.DayFirst")]
    [InlineData("13/01/2024|01/13/2024", 3, "has the month first")]
    [InlineData("2024-01-01|2024-02-30", 3, "is not a date")]
    [InlineData("ten|1|2", 2, "add 'ten' to ReadOptions.Missing")]
    [InlineData("1|2|#DIV/0!", 4, "ArrowColumns.Categorical")]
    [InlineData("$5|-$7.50", 2, "without units")]
    [InlineData("122.29-|7.5-", 2, "any minus first")]
    [InlineData("EMEA|NA||LATAM", 3, "add 'NA' to ReadOptions.NotMissing")]
    [InlineData("DE|NA|FR", 3, "add 'NA' to ReadOptions.NotMissing")]
    public void ADoubtNamesTheLineTheColumnAndTheRemedy(string cells, int line, string remedy)
    {
        DataFileException error = Refused("a;b\n" + string.Concat(cells.Split('|').Select(cell => $"{cell};x\n")));

        Assert.Equal((line, "a"), (error.Line, error.Column));
        Assert.Contains(remedy, error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("#.5", "a number")]
    [InlineData("2024-01-#", "a date")]
    [InlineData("#:30", "a time")]
    public void AStrayWordIsRefusedThoughItFillsMostRows(string pattern, string kind)
    {
        string Table(int values, string words) => "a,b\n" + string.Concat(Enumerable.Range(10, values)
            .SelectMany(value => words.Split('|').Prepend(pattern.Replace("#", $"{value}", StringComparison.Ordinal)))
            .Select(cell => $"{cell},1\n"));

        DataFileException error = Refused(Table(10, "-|-|none"));

        Assert.Equal((3, "a"), (error.Line, error.Column));
        Assert.Contains($"'-' is not {kind}; correct it, or add '-' to", error.Message, StringComparison.Ordinal);
        Assert.Contains("ArrowColumns.Categorical", error.Message, StringComparison.Ordinal);
        Assert.Equal(ColumnType.Text, Read(Table(10, "-|-"), new ColumnRequest("a", ColumnType.Text))["a"].Type);
        Assert.Equal(ColumnType.Text, Read(Table(9, "-|-"))["a"].Type);
        Assert.Equal(ColumnType.Text, Read(Table(10, "S|M|L"))["a"].Type);
    }

    [Fact]
    public void OtherColumnsSettleADoubtWithAWarning()
    {
        FileTable table = Read("a;b;c;d\n1.234;2,5;01/02/2024;13/02/2024\n");

        Assert.Equal([1234.0, 19754.0], [.. Values(table, "a"), .. Values(table, "c")]);
        AssertWarned("line 2, column 'a': '1.234' may have");
        AssertWarned("line 2, column 'c': '01/02/2024' may have");
    }

    [Theory]
    [InlineData("yy/MM/dd", 1, 0, true)]
    [InlineData("yy.MM.dd HH:mm", 53, 0, true)]
    [InlineData("dd/MM/yy", 1, 0, false)]
    [InlineData("dd/MM/yy", 53, 0, false)]
    [InlineData("dd.MM.yy", 0, 2, false)]
    [InlineData("MM/dd/yy", 1, 0, false)]
    [InlineData("yyyy/MM/dd", 1, 0, false)]
    public void DatesThatSeemToStartWithAShortYearAreRefused(string format, int days, int months, bool isRefused)
    {
        IEnumerable<string> dates = Enumerable.Range(0, 60).Select(row => new DateTime(2014, 1, 1)
            .AddDays(row * days).AddMonths(row * months).ToString(format, CultureInfo.InvariantCulture));
        Options = Options with { ChunkBytes = 100 };

        Exception? error = Record.Exception(() => Read("day\n" + string.Join('\n', dates)));

        Assert.Equal(isRefused, error is not null);
        Assert.True(error is null || error.Message.Contains("year first", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("# kg", true)]
    [InlineData("#.5kg", true)]
    [InlineData("-# \u00B0C", true)]
    [InlineData("1,2#0 sq ft", true)]
    [InlineData("# kg|# g|# lb", true)]
    [InlineData("#kg|#lb", true)]
    [InlineData("# bar|1#bar", true)]
    [InlineData("# kg|# g|# lb|# oz|# ml", true)]
    [InlineData("# m2", true)]
    [InlineData("201# Q1|201# Q2", false)]
    [InlineData("201# Spring|201# Fall", false)]
    [InlineData("1# Mar|1# January", false)]
    [InlineData("# AM|# p.m.", false)]
    [InlineData("1#th", false)]
    [InlineData("1#th St", false)]
    [InlineData("3#S|3#M|3#L", false)]
    [InlineData("#A|#B|#C", false)]
    [InlineData("# High Street|# Mill Lane", false)]
    [InlineData("Store #", false)]
    [InlineData("#-99 years", false)]
    public void MeasurementsAreToldFromNames(string patterns, bool isRefused)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 10).SelectMany(number =>
            patterns.Replace("#", $"{number}", StringComparison.Ordinal).Split('|').Select(cell => $"{cell};x\n"));

        Exception? error = Record.Exception(() => Read("a;b\n" + string.Concat(rows)));

        Assert.Equal(isRefused, error is not null);
        Assert.True(error is null || error.Message.Contains("with a unit", StringComparison.Ordinal));
    }

    [Fact]
    public void AGivenTypeIsObeyed()
    {
        FileTable table = Read("a,b\n01,TRUE\n2,false\n", new("b", ColumnType.Number), new("a", ColumnType.Text));

        Assert.Equal("b", table.Batches.First().Schema.FieldsList[0].Name);
        Assert.Equal(["01", "2"], Values(table, "a"));
        Assert.Equal([1.0, 0.0], Values(table, "b"));
        Assert.Equal(2, Refused("a\nx\n", new ColumnRequest("a", ColumnType.Number)).Line);
    }

    [Fact]
    public void UnwantedColumnsAreNotParsed() =>
        Assert.Equal(
            [1.0, 2.0, 3.0], Values(Read(",a,b,b\n0,1,1,x\n1,2,2,x\n2,3,oops,x\n", new ColumnRequest("a")), "a"));

    [Fact]
    public void ARowWithNoLabelIsRefusedUnlessSkipped()
    {
        const string Text = "a,b\n1,x\nNA,y\n3,x\n";

        var error = Assert.Throws<DataFileException>(() => Open(Text).ToMatrix("a"));
        Options = Options with { SkipUnlabelled = true };
        using DMatrix data = Open(Text).ToMatrix("a");

        Assert.Equal((3, "a"), (error.Line, error.Column));
        Assert.Equal([1f, 3f], data.Labels.ToArray());
        AssertWarned("skipped 1 row with no label");
    }

    [Fact]
    public void AnAbsentColumnIsNamedWithTheAlternatives() => Assert.Contains(
        "there is no column 'cost'; the columns are 'Price', 'size'.",
        Refused("Price,size\n1,2\n", new ColumnRequest("cost")).Message,
        StringComparison.Ordinal);

    [Fact]
    public void PredictionReadsEachColumnAsTheModelRemembersIt()
    {
        Options = Options with { NotMissing = ["NA"] };
        DataFile training =
            Open("day,open,code,y\n2024-01-01,yes,NA,1\n2024-03-01,no,DE,5\n2024-03-01,no,007,9\n2024-03-01,no,DE,5\n");
        using DMatrix data = training.ToMatrix("y");
        using Booster model = Booster.Load(new MemoryStream(ModelOf(training.ToMatrix("y"))));
        Options = Options with { NotMissing = [] };

        using DMatrix rewritten =
            Open("CODE,Open,day\nNA,1,2024-01-01 09:00\nDE,F,1 Mar 2024\n007,0,2024/3/1\nDE,no,01.03.2024\n")
            .ToMatrix(model: model);

        Assert.Equal(model.Predict(data), model.Predict(rewritten));
        Assert.Equal(3, model.Predict(rewritten).Distinct().Count());
        Assert.Equal("open", Assert.Throws<DataFileException>(() =>
            Open("day,open,code\n,2,DE\n").ToMatrix(model: model)).Column);
        Assert.Equal("day", Assert.Throws<DataFileException>(() =>
            Open("day,open,code\n45292,1,DE\n").ToMatrix(model: model)).Column);
    }
}
