namespace Kindling.Cli.Tests.Automatic;

public sealed class FitResumeTests : FitTest
{
    private const string Command = $"train SHOPS {Quick} --out ~/model.json";
    private const string InSearch = "Searching: tried 1/";
    private const string InRefit = "Refitting";

    [Theory]
    [InlineData(InSearch, "", "model.partial.json")]
    [InlineData(InRefit, "", "model.partial.json")]
    [InlineData(InSearch, "--checkpoint ~/job.ubj", "job.ubj")]
    [InlineData(InRefit, "--checkpoint ~/job.ubj", "job.ubj")]
    public void AnInterruptedFitIsKeptApartAndResumesToTheSameBytes(string stage, string flags, string kept)
    {
        Result stopped = Interrupt($"{Command} {flags}", stage);

        Assert.EndsWith($"the same command with --resume {PathOf(kept)}.", Lines(stopped.Error)[^1]);
        Assert.Equal([kept, "shops.csv"], Files());
        Result resumed = Succeed($"{Command} {flags} --resume ~/{kept}");
        Assert.DoesNotContain(stage == InRefit ? "Searching" : InSearch, resumed.Error, StringComparison.Ordinal);
        Succeed($"train SHOPS {Quick} --out ~/unbroken.json");
        Assert.Equal(Bytes("unbroken.json"), Bytes("model.json"));
    }

    [Fact]
    public void AFitThatHasTriedNothingLeavesNothing()
    {
        Result stopped = Interrupt($"{Command} --checkpoint ~/job.ubj", "Searching: tried 0/");

        Assert.Equal("Interrupted.", Lines(stopped.Error)[^1]);
        Assert.Equal(["shops.csv"], Files());
    }

    [Fact]
    public void OnlyThePartialFileThatIsResumedIsReplaced()
    {
        Interrupt(Command, InSearch);
        byte[] first = Bytes("model.partial.json");

        Interrupt($"{Command} -p seed=1", InSearch);
        Interrupt($"{Command} -p seed=1 --resume ~/model.partial-2.json", InRefit);

        Assert.Equal(["model.partial-2.json", "model.partial.json", "shops.csv"], Files());
        Assert.Equal(first, Bytes("model.partial.json"));
    }

    [Fact]
    public void OneCommandStartsAFitAndRepeatsIt()
    {
        const string Job = $"{Command} --checkpoint ~/job.ubj --resume ~/job.ubj";
        Result first = Succeed(Job);
        byte[] model = Bytes("model.json");

        Result again = Succeed(Job);

        Assert.Equal(model, Bytes("model.json"));
        Assert.Equal(first.Output, again.Output);
        Assert.DoesNotContain(InRefit, again.Error, StringComparison.Ordinal);
        Fail($"{Job} --time street", "other held-out rows");
        Fail($"{Job} --drop town", "other rows, columns");
    }

    [Fact]
    public void EachKindOfTrainingRefusesTheOthersCheckpoint()
    {
        Interrupt(Command, InSearch);
        Succeed("train SHOPS --label y --rounds 2 --out ~/plain.json");

        Fail("train SHOPS --resume ~/plain.json --out ~/end.json", "add --rounds N");
        Fail("train SHOPS --rounds 5 --resume ~/model.partial.json --out ~/end.json", "leave out --rounds");
    }

    [Fact]
    public void AFinishedFitTakesMoreRoundsAndLosesItsReport()
    {
        int rounds = (int)Json(Command)["rounds"]! + 2;

        Succeed($"train SHOPS --rounds {rounds} --resume ~/model.json --out ~/more.json");

        using var more = Booster.Load(PathOf("more.json"));
        Assert.Equal((rounds, null), (more.Rounds, more.FitReport));
    }

    [Theory]
    [InlineData("predict ~/model.partial.json SHOPS")]
    [InlineData("eval ~/model.partial.json SHOPS")]
    [InlineData("inspect ~/model.partial.json")]
    public void AnUnfinishedFitDoesNotPassForAModel(string command)
    {
        Interrupt(Command, InSearch);

        Assert.Contains("is an unfinished automatic fit", Succeed(command).Error, StringComparison.Ordinal);
    }

    private Result Interrupt(string command, string line)
    {
        using var interrupt = new CancellationTokenSource();
        Result result = Run(command, new Tripwire(line, interrupt), cancellationToken: interrupt.Token);
        Assert.Equal((130, ""), (result.Status, result.Output));
        return result;
    }

    private IEnumerable<string?> Files() =>
        Directory.GetFiles(Folder).Select(Path.GetFileName).Order(StringComparer.Ordinal);
}
