using System.Diagnostics;
using System.Text;
using static System.FormattableString;

namespace Kindling.Cli.Tests.Faults;

/// <summary>A text file gives the clean file's model, or an error that names the cause.</summary>
public class TextFileTests : FaultTest
{
    [Theory]
    [InlineData("cp1251.csv")]
    [InlineData("latin1.csv --encoding utf-8")]
    [InlineData("latin1.csv --encoding us-ascii")]
    public void BytesThatDoNotFitTheEncodingAreRefused(string arguments)
    {
        CopyInputs("encoding");
        Refuse(arguments, "--encoding");
    }

    [Fact]
    public void AGivenEncodingGivesTheNames()
    {
        CopyInputs("encoding");
        Train("~/cp1251.csv --encoding windows-1251").Dispose();
        AssertPredicts([0.5f, 10.5f, 20.5f], "~/model.json ~/rows-utf8.csv");
    }

    // These two bytes of GBK are valid UTF-8 too, so only a third value or the flag can show the encoding.
    [Fact]
    public void OneEncodingHoldsForTheWholeFile()
    {
        CopyInputs("encoding");
        using Booster model = Train("~/gbk-one.csv --encoding gbk");
        Assert.Equal(["F", "\u5973"], model.Schema.Features[0].Categories!);

        File.AppendAllBytes(PathOf("gbk-one.csv"), [0xC4, 0xD0, .. ",5.5\n"u8]);
        Refuse("gbk-one.csv", "line 42: the byte 0xC4 is not utf-8");
    }

    [Fact]
    public async Task AccentsAreComposedUnderInvariantGlobalization()
    {
        CopyInputs("encoding");
        using (Booster model = Train("~/nfd.csv"))
        {
            Assert.Equal(["Oslo", "Z\u00FCrich"], model.Schema.Features[0].Categories!);
        }

        string tool = Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "kindling.exe" : "kindling");
        using Process process = Process.Start(
            new ProcessStartInfo(tool, Arguments("train ~/nfd.csv --label y --rounds 100 --out ~/invariant.json"))
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
                Environment = { ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1" },
            })!;
        await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();

        Assert.Equal(Bytes("model.json"), Bytes("invariant.json"));
    }

    [Theory]
    [InlineData("total.csv")]
    [InlineData("all.csv")]
    [InlineData("blank.csv")]
    public void ALastRowOfSumsIsLeftOut(string file)
    {
        CopyInputs("total-row");
        Assert.Equal(ModelOf("~/clean.csv --label revenue"), ModelOf($"~/{file} --label revenue"));

        // Each line is still owed its prediction.
        Assert.Equal(31, Numbers(Succeed($"predict ~/model.json ~/{file}").Output).Length);
    }

    [Fact]
    public void ManyNumbersWithAUnitAreRefusedAndAFewAreCategories()
    {
        CopyInputs("units");
        Refuse("t.csv", "line 2, column 'weight': '2 kg' is one of many numbers with a unit");
        Train("~/t.csv --categorical weight").Dispose();

        Write("terms.csv", "term,y\n" + string.Concat(Enumerable.Repeat("36 months,0.5\n60 months,10.5\n", 20)));
        using Booster model = Train("~/terms.csv");
        Assert.Equal(["36 months", "60 months"], model.Schema.Features[0].Categories!);
    }

    [Fact]
    public void YesAndNoAreTwoClassesInAnyCase()
    {
        CopyInputs("label-twins");
        Write("clean.csv", File.ReadAllText(PathOf("t.csv")).ToLowerInvariant());
        Assert.Equal(ModelOf("~/clean.csv"), ModelOf("~/t.csv"));
    }

    [Theory]
    [InlineData("Y y N n", "n y")]
    [InlineData("yes Y NO no", "no yes")]
    [InlineData("True TRUE false", "false True")]
    [InlineData("yes Yes no maybe", "maybe no yes")]
    [InlineData("A F f N n", "A F N f n")]
    public void OnlyWordsForYesAndNoAreMerged(string labels, string classes)
    {
        object?[] values = [.. labels.Split(' ')];
        using DMatrix data =
            Table(new() { Labels = ["y"] }, ("x", [.. values.Select(_ => (object)1.5)]), ("y", values));
        using var model = Booster.Train(data, new(), 1);
        Assert.Equal(classes.Split(' '), model.ClassNames!);
    }

    [Fact]
    public void AColumnThatOnlyLaterFilesHaveIsRefusedUnlessLeftOut()
    {
        CopyInputs("folder-extra-column");
        Refuse("202?.csv", "2024.csv, column 'promo': ");
        Refuse("202?.csv", "--drop \"promo\"");
        Assert.Equal(ModelOf("~/202?.csv --features x"), ModelOf("~/202?.csv --drop promo"));
        Fail("train ~/202?.csv --label y --drop other --out ~/model.json", "--drop names 'other'");
    }

    [Theory]
    [InlineData("train ~/two.csv --label y --out ~/model.json", "--header 6")]
    [InlineData("pca ~/years.csv --k 1", "--header 1")]
    [InlineData("kmeans ~/stray.csv --k 2", "--header none --missing - --drop 3")]
    public void AnUncertainHeaderIsRefusedUntilItIsGiven(string command, string remedy)
    {
        CopyInputs("title-and-header");
        Fail(command, "--header");
        Succeed($"{command} {remedy}");
    }

    [Theory]
    [InlineData("1,2,y")]
    [InlineData("10,5,y")]
    [InlineData("Report,Sales,\nYear,2024,\nRows,20,\n\na,b,y")]
    public void AHeaderIsPlainIfItNamesTheLabelOrFollowsATitleBlock(string start)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 20).Select(row => Invariant($"{row % 3},{row},{row}.5"));
        File.WriteAllLines(PathOf("t.csv"), [start, .. rows]);

        using Booster model = Train("~/t.csv");

        Assert.Equal(20, model.Schema.RowCount);
        Assert.Equal(20, Numbers(Succeed("predict ~/model.json ~/t.csv").Output).Length);
    }

    [Fact]
    public void ALabelThatMayBeAPositionShowsNoHeader()
    {
        File.WriteAllLines(PathOf("t.csv"), ["7,3,none", .. Enumerable.Repeat("14,32,0.22", 10)]);
        Fail("train ~/t.csv --label 3 --out ~/model.json", "may be column names or a row");
    }

    [Fact]
    public void ColumnsMayBeAlignedWithSpaces()
    {
        CopyInputs("aligned");
        using Booster model = Train("~/aligned.data --label 3");
        Assert.Equal((12L, 2), (model.Schema.RowCount, model.Schema.Features.Count));
    }

    [Theory]
    [InlineData("1,2,3\n4,oops,6\n-,8,9\n1,2,3\n", "line 3, column 'b': 'oops'", "line 4, column 'a': '-'")]
    [InlineData("1,2,3\n4,5,\n7,oops,9\n1,2,3\n", "line 3, column 'y': the value is", "line 4, column 'b': 'oops'")]
    [InlineData("1,2,3\n4,5\n7,oops,9\n1,2,3\n", "line 3: the header", "line 4, column 'b': 'oops'")]
    [InlineData("1,2,3\n4,-,6\n7,none,9\n1,2,3\n1,2,3\n", "--missing \"-\"", "--missing \"none\"")]
    [InlineData("$1,01/02/2024,3\n$4,01/03/2024,6\n", "currency", "--dates")]
    public void OneRunNamesBothProblems(string rows, string first, string second)
    {
        Write("t.csv", "a,b,y\n" + rows);
        Assert.Contains(second, Refuse("t.csv", first).Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, "'45320' is not a date, but may be Excel's serial number for 2024-01-29")]
    [InlineData(20, "'45320' may be Excel's serial number")]
    public void ASerialNumberAmongDatesIsNamed(int serials, string cause)
    {
        IEnumerable<string> dates = Enumerable.Range(10, 10).Select(day => Invariant($"2024-01-{day},1"));
        File.WriteAllLines(PathOf("t.csv"), ["day,y", .. dates, .. Enumerable.Repeat("45320,2", serials)]);
        Assert.DoesNotContain("--missing", Refuse("t.csv", cause).Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[\n  {\n    \"x\": 1,\n    \"y\": 2\n  }\n]\n", "this is JSON")]
    [InlineData("\r\n{\r\n\t\"x\": [1, 2]\r\n}", "this is JSON")]
    [InlineData("[[1, 2],\n [3, 4]]", "this is JSON")]
    [InlineData("<?xml version=\"1.0\"?>\n<rows>\n</rows>\n", "this is XML or HTML")]
    public void OtherTextIsNamedForWhatItIs(string text, string cause)
    {
        File.WriteAllText(PathOf("t.csv"), text, Encoding.UTF8);
        Refuse("t.csv", cause);
    }

    private Result Refuse(string arguments, string cause) =>
        Fail($"train ~/{arguments} --label y --out ~/model.json", cause);

    private byte[] ModelOf(string arguments)
    {
        Train(arguments).Dispose();
        return Bytes("model.json");
    }
}
