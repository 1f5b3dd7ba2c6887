using System.Text.Json.Nodes;
using Kindling.Cli.Output;
using Kindling.Data;
using static System.FormattableString;

namespace Kindling.Cli.Tests.Automatic;

public sealed class FitCommandTests : FitTest
{
    [Theory]
    [InlineData("", Effort.Normal, null)]
    [InlineData("--effort quick --early-stopping 1", Effort.Quick, 1)]
    public void WithoutRoundsTheToolFitsAsTheLibraryDoes(string flags, Effort effort, int? patience)
    {
        Succeed($"train SHOPS --label y {flags} -p max_depth=2 --out ~/model.json");

        using DMatrix data = DataFile.Open(PathOf("shops.csv")).ToMatrix("y");
        using Booster expected = Booster.Train(
            data, new() { MaxDepth = 2 }, new AutomaticOptions { Effort = effort, EarlyStoppingRounds = patience });
        using var model = Booster.Load(PathOf("model.json"));
        Assert.Equal(expected.Dump(), model.Dump());
        Assert.Equal((effort, expected.FitReport!.Score), (model.FitReport!.Effort, model.FitReport.Score));
    }

    [Fact]
    public void TheSummaryHasTheMembersAndTheScoreBesideAConstants()
    {
        Result result = Succeed($"train SHOPS {Quick} --out ~/model.json");

        using var model = Booster.Load(PathOf("model.json"));
        FitReport fit = model.FitReport!;
        string[] lines = Lines(result.Output);
        Assert.True(fit.Score < fit.ConstantScore / 2);
        Assert.Equal(
            Invariant($"Held-out rmse: {fit.Score:G6}, against {fit.ConstantScore:G6} for a constant, ")
            + Invariant($"on {fit.HeldOutRows} rows drawn at random."),
            lines[^1]);
        Assert.All(fit.Candidates.Where(member => member.Weight > 0), member =>
        {
            Assert.Matches(Invariant($@"\n{member.Name} +{member.Weight:0.##} +{member.Rounds} "), result.Output);
            Assert.All(member.Parameters, value => Assert.Contains(value, result.Output, StringComparison.Ordinal));
        });
        string inspected = Succeed("inspect ~/model.json").Output;
        Assert.Contains(string.Join('\n', lines[1..]), inspected, StringComparison.Ordinal);
    }

    [Fact]
    public void TheSummaryOmitsWhatWasLeftOutAndTellsOfASample()
    {
        FitCandidate[] candidates =
        [
            new("small", 0.25, 10, 3, ["eta=0.1", "max_depth=2"]),
            new("idle", 0, 20, 4, ["eta=0.2"]),
            new("large", 0.75, 30, 2, ["eta=0.1", "max_depth=8"]),
        ];
        using var output = new StringWriter { NewLine = "\n" };

        FitView.Print(
            new FitReport(Effort.Best, "mae", 2, 5, HoldOutKind.Time, 40, 200, candidates),
            rows: 900,
            new Terminal(output, TextWriter.Null, interactive: false));

        Assert.Equal(
            [
                "Chose 2 of 3 candidates, at best effort:",
                "Candidate  Weight  Rounds  Parameters",
                "large      0.75    30      max_depth=8",
                "small      0.25    10      max_depth=2",
                "(all)                      eta=0.1",
                "Held-out mae: 2, against 5 for a constant, on the latest 40 rows.",
                "The search saw a sample of 200 rows, and the model was fitted on all 900.",
            ],
            Lines(output.ToString()));
    }

    [Fact]
    public void JsonHasTheReportOnlyOfAnAutomaticFit()
    {
        JsonNode fit = Fit("SHOPS");

        using var model = Booster.Load(PathOf("model.json"));
        FitReport report = model.FitReport!;
        Assert.Equal(
            ("quick", "rmse", report.Score, report.ConstantScore, 300),
            ((string)fit["effort"]!, (string)fit["metric"]!, (double)fit["score"]!, (double)fit["constant_score"]!,
                (int)fit["searched_rows"]!));
        Assert.Equal(("rows", report.HeldOutRows), HeldOut(fit));
        Assert.Equal(
            report.Candidates.Select(each => (each.Name, each.Weight, each.Rounds, string.Join(' ', each.Parameters))),
            fit["candidates"]!.AsArray().Select(each => (
                (string)each!["name"]!,
                (double)each["weight"]!,
                (int)each["rounds"]!,
                string.Join(' ', each["parameters"]!.AsObject().Select(pair => $"{pair.Key}={pair.Value}")))));
        Assert.True(JsonNode.DeepEquals(fit, Json("inspect ~/model.json")["fit"]));
        Assert.Null(Json("inspect ~/model.json --rounds 1")["fit"]);
        Assert.Null(Json("train SHOPS --label y --rounds 2 --out ~/plain.json")["fit"]);
    }

    [Fact]
    public void ProgressIsAFewLinesOrBars()
    {
        Result piped = Succeed($"train SHOPS {Quick} --out ~/model.json");
        Result screen = Run($"train SHOPS {Quick} --out ~/screen.json", interactive: true);

        string[] lines = Lines(piped.Error);
        Assert.InRange(lines.Length, 5, 20);
        Assert.Matches(@"\nSearching: tried (\d+)/\1  best rmse \d", piped.Error);
        Assert.Matches(@"^Refitting: round (\d+)/\1$", lines[^1]);
        Assert.Contains("\e[?25l", screen.Error, StringComparison.Ordinal);
        Assert.Contains(lines[^1], screen.Error, StringComparison.Ordinal);
        Assert.Equal(Bytes("model.json"), Bytes("screen.json"));
    }

    [Fact]
    public void AReportReplaysTheRoundsAndShowsTheHeldOutScore()
    {
        Fit("SHOPS");

        Result result = Succeed("report ~/model.json SHOPS --sample 20 --out ~/page.html");

        string page = File.ReadAllText(PathOf("page.html"));
        Assert.Equal("", result.Error);
        Assert.Contains("its rounds were replayed", page, StringComparison.Ordinal);
        Assert.Contains("Held-out rmse", page, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--rounds 5 --effort quick", "--effort is for an automatic fit")]
    [InlineData("--rounds 5 --time floor", "--time is for an automatic fit")]
    [InlineData("--train-scores", "--train-scores needs --rounds")]
    [InlineData("--effort hard", "--effort needs one of quick, normal, best")]
    [InlineData("--time floor --valid COPY", "--time and --valid each decide")]
    [InlineData("--group street --valid COPY", "--group and --valid each decide")]
    [InlineData("--group street --time floor", "--group and --time each decide")]
    [InlineData("--time y", "it is the label")]
    [InlineData("--time when", "there is no column 'when'")]
    [InlineData("--checkpoint ~/model.json", "give --checkpoint another name than --out")]
    [InlineData("-p rate_drop=0.1", "Train for a number of rounds")]
    public void FlagsThatDoNotGoTogetherAreNamed(string flags, string cause)
    {
        Fail($"train SHOPS --label y {flags} --out ~/model.json", cause);

        Assert.False(File.Exists(PathOf("model.json")));
    }
}
