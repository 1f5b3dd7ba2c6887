using System.Diagnostics;

namespace Kindling.Cli.Tests.Faults;

/// <summary>A name from the data comes out as that name, and commands nothing.</summary>
public sealed class PrintedTextTests : FaultTest
{
    private const string Red = "\e[31mred";
    private const string Script = "/usr/bin/script";

    [SkippableTheory]
    [InlineData("predict ~/model.json ~/t.csv --output class")]
    [InlineData("predict ~/model.json ~/t.csv --output contributions")]
    [InlineData("inspect ~/model.json")]
    [InlineData("inspect ~/model.json --dump dot")]
    [InlineData("train ~/t.csv --label absent --out ~/other.json")]
    public async Task ATerminalShowsAnEscapeAndDoesNotObeyIt(string command)
    {
        Skip.IfNot(OperatingSystem.IsLinux() && File.Exists(Script), "There is no script command to make a terminal.");
        TrainOn($"{Red},y", $"1,{Red}", "2,blue");
        string tool = $"dotnet {typeof(Tool).Assembly.Location} {string.Join(' ', Arguments(command))}";
        var start = new ProcessStartInfo(Script, ["--quiet", "--command", tool, "/dev/null"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };

        using Process terminal = Process.Start(start)!;
        string screen = await terminal.StandardOutput.ReadToEndAsync();

        Assert.Contains(@"\x1b[31mred", screen);
        Assert.DoesNotContain(Red, screen, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("+", "-")]
    [InlineData("++", "+/-")]
    [InlineData(Red, "blue")]
    public void AFileGetsEachClassAsItWasSpelled(string first, string second)
    {
        TrainOn("x,y", $"1,{first}", $"2,{second}");

        Succeed("predict ~/model.json ~/t.csv --output class --out ~/classes.csv");

        Assert.Equal(["class", first, second], File.ReadLines(PathOf("classes.csv")).Take(3));
    }

    [Fact]
    public void GraphvizIsGivenTheNamesThemselves()
    {
        TrainOn("\"a\"\"b &lt; \\N\",y", "1,0.5", "2,9.5");

        Assert.Contains("""label="a\"b &amp;lt; \\N<""", Succeed("inspect ~/model.json --dump dot").Output);
    }

    [Fact]
    public void AFeatureCalledBiasKeepsItsNameAndTheBiasTakesAnother()
    {
        CopyInputs("files");
        Train("~/bias.csv").Dispose();

        Assert.Equal(["bias", "b", "bias_"], Header("bias.csv", "contributions"));
        Assert.Equal(["bias*bias", "bias*b", "bias*bias_"], Header("bias.csv", "interactions")[..3]);
        Assert.Distinct(Header("bias.csv", "interactions"));
    }

    [Theory]
    [InlineData("interactions", "a,b,a*b,b*a,y", "1,2,3,4,0.5", "2,3,4,5,1.5")]
    [InlineData("contributions", "x,x_high,y", "1,2,risk", "2,3,high_risk", "3,4,none")]
    public void JoinedNamesAreDistinctToo(string output, string header, params string[] rows)
    {
        TrainOn(header, rows);

        Assert.Distinct(Header("t.csv", output));
    }

    private void TrainOn(string header, params string[] rows)
    {
        File.WriteAllLines(PathOf("t.csv"), [header, .. Enumerable.Repeat(rows, 20).SelectMany(copy => copy)]);
        Train("~/t.csv --rounds 5").Dispose();
    }

    private string[] Header(string file, string output) =>
        Lines(Succeed($"predict ~/model.json ~/{file} --output {output}").Output)[0].Split(',');
}
