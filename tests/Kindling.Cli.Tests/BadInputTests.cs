namespace Kindling.Cli.Tests;

/// <summary>Each mistake exits 1 with a line that names its cause, and writes nothing.</summary>
public sealed class BadInputTests : ToolTest
{
    private const string Train = "train SHOPS --label y --out ~/new.json";

    public BadInputTests() => Succeed("train SHOPS --label y --rounds 3 --out ~/model.json");

    [Theory]
    [InlineData("trian", "'trian' is not expected")]
    [InlineData("train SHOPS --label y", "--out")]
    [InlineData("train SHOPS --out ~/new.json", "--label")]
    [InlineData("train ~/absent.csv --label y --out ~/new.json", "absent.csv: there is no such file")]
    [InlineData("train ~/*.tsv --label y --out ~/new.json", "no data file matches")]
    [InlineData("train SHOPS --label price --out ~/new.json", "there is no column 'price'")]
    [InlineData("train SHOPS --label y --out ~/absent/new.json", "its folder does not exist")]
    [InlineData("train SHOPS --label y --out ~/", "it is a folder")]
    [InlineData("train SHOPS --label y --out SHOPS", "would overwrite the input")]
    [InlineData($"{Train} --checkpoint SHOPS", "would overwrite the input")]
    [InlineData($"{Train} --depth 3", "'--depth' is not expected")]
    [InlineData($"{Train} --rounds ten", "--rounds needs a whole number")]
    [InlineData($"{Train} --rounds -1", "--rounds needs a whole number")]
    [InlineData($"{Train} -p max_dept=3", "max_depth")]
    [InlineData($"{Train} -p eta", "eta")]
    [InlineData($"{Train} -p subsample=2", "subsample")]
    [InlineData($"{Train} --features size --drop town", "not both")]
    [InlineData($"{Train} --features size,y", "'y' is named twice")]
    [InlineData($"{Train} --drop tonw", "--drop names 'tonw'")]
    [InlineData($"{Train} --categorical flor", "--categorical names 'flor'")]
    [InlineData($"{Train} --drop size,town,floor,weight,street", "no column is left")]
    [InlineData($"{Train} --weight town", "line 2, column 'town'")]
    [InlineData($"{Train} --rounds 100 --early-stopping 5", "add --valid")]
    [InlineData($"{Train} --resume ~/absent.json", "absent.json: there is no such file")]
    [InlineData("predict SHOPS ~/model.json", "shops.csv")]
    [InlineData("predict ~/model.json SHOPS --output shap", "--output needs one of")]
    [InlineData("predict ~/model.json SHOPS --output class", "needs a classifier")]
    [InlineData("predict ~/model.json SHOPS --json", "add --out")]
    [InlineData("predict ~/model.json SHOPS --rounds 4", "within 0:3")]
    [InlineData("predict ~/model.json SHOPS --rounds 1-2", "--rounds needs a count")]
    [InlineData("predict ~/model.json SHOPS --out ~/model.json", "would overwrite the input")]
    [InlineData("eval ~/model.json SHOPS --metric rsme", "rsme")]
    [InlineData("cv SHOPS --label y --folds 1", "--folds needs a whole number from 2")]
    [InlineData("cv SHOPS --label y --stratified --group street", "not both")]
    [InlineData("inspect ~/model.json --dump text --json", "--dump")]
    [InlineData("convert ~/model.json ~/new.txt", "end it in .json, .ubj or .onnx")]
    [InlineData("convert ~/model.json ~/model.json --rounds 1", "would overwrite the input")]
    public void AWrongCommandLineFailsBeforeAnyWork(string commandLine, string cause)
    {
        string[] before = Snapshot();

        Fail(commandLine, cause);

        Assert.Equal(before, Snapshot());
    }

    [Theory]
    [InlineData("x,y\n", "", "no rows")]
    [InlineData("x,y\n1,2\n\n3,\n", "", "line 4, column 'y': the value is missing")]
    [InlineData("x,y\n1,2\n2,3\nfour,4\n", "", "add --categorical \"x\"")]
    [InlineData("x,y\n1,2\n\n-inf,3\n", "", "line 4, column 'x'")]
    [InlineData("x,y\n1,2\n1e39,3\n", "", "line 3, column 'x'")]
    [InlineData("x,y\n1,2\n2,inf\n", "", "line 3")]
    [InlineData("x,w,y\n1,1,2\n\n2,-1,3\n", "--weight w", "line 4")]
    [InlineData("x,y\n1,0\n2,1\n3,2\n", "-p objective=binary:logistic", "line 4")]
    [InlineData("x,y\n1,0\n2,1.5\n", "-p objective=multi:softprob", "line 3")]
    [InlineData("x,q,y\n1,a,0\n2,b,1\n3,a,1\n", "--group q", "line 4")]
    public void ABadRowIsNamedByItsLineInOneLine(string table, string flags, string cause)
    {
        Write("bad.csv", table);

        Result result = Fail($"train ~/bad.csv --label y {flags} --rounds 100 --out ~/new.json", cause);

        Assert.Contains("bad.csv", result.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(PathOf("new.json")));
    }

    [Theory]
    [InlineData("size,y\n1,2\n\ninf,3\n")]
    [InlineData("size,y\n1,2\n\n2,-3\n")]
    public void ABadHeldOutRowIsBlamedOnItsOwnFile(string table)
    {
        Write("bad.csv", table);

        const string Command = $"{Train} --features size -p objective=reg:gamma --valid ~/bad.csv";
        Fail(Command, "bad.csv, line 4");
        Fail($"{Command} --rounds 100", "bad.csv, line 4");
    }

    [Fact]
    public void ABadRowInAFoldIsNamedByItsLine()
    {
        Write("bad.csv", "x,y\n1,2\n2,3\n3,4\n4,5\n5,6\ninf,7\n");

        Fail("cv ~/bad.csv --label y --folds 2", "bad.csv, line 7");
    }

    [Theory]
    [InlineData("predict ~/model.json ~/parts")]
    [InlineData("predict ~/model.json ~/parts/*.csv")]
    [InlineData("train SHOPS --label y --rounds 1 --valid ~/parts")]
    public void AnInputIsRecognisedInAFolderOrAGlob(string command)
    {
        Directory.CreateDirectory(PathOf("parts"));
        File.Copy(PathOf("shops.csv"), PathOf("parts/a.csv"));
        Write("parts/_result", "no part of the table");

        Fail($"{command} --out ~/parts/a.csv", "would overwrite the input");
        Succeed($"{command} --out ~/parts/_result");

        Assert.Equal(Bytes("shops.csv"), Bytes("parts/a.csv"));
    }

    [SkippableFact]
    public void AnInputIsRecognisedThroughLinks()
    {
        Skip.If(OperatingSystem.IsWindows(), "Links need a privilege on Windows.");
        Directory.CreateSymbolicLink(PathOf("here"), Folder);
        File.CreateSymbolicLink(PathOf("alias.csv"), "shops.csv");

        Fail("train SHOPS --label y --out ~/here/alias.csv", "would overwrite the input");
    }

    private string[] Snapshot() =>
        [.. Directory.GetFiles(Folder).Order().Select(path => path + File.ReadAllText(path))];
}
