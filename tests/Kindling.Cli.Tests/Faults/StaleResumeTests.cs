using Kindling.Data;

namespace Kindling.Cli.Tests.Faults;

/// <summary>A checkpoint carries on only its own run. A finished model may be given more rounds on any rows.</summary>
public class StaleResumeTests : FaultTest
{
    private const string Job = "--checkpoint ~/job.ubj --resume ~/job.ubj";
    private const string Stopping = "--valid ~/shifted.csv --early-stopping 3";

    public StaleResumeTests()
    {
        CopyInputs("stale-resume");
        Write("shifted.csv", "x,y\n0,8.5\n20,12.5\n");
    }

    [Fact]
    public void ACommandWhoseModelIsItsCheckpointCanBeRunAgain()
    {
        const string Command = "train SHOPS --label y --rounds 3 --out ~/both.json --checkpoint ~/both.json";
        Succeed(Command);
        byte[] first = Bytes("both.json");
        Succeed(Command);
        Assert.Equal(first, Bytes("both.json"));
    }

    [Theory]
    [InlineData(Job, "--rounds 100")]
    [InlineData(Job, "--rounds 101")]
    [InlineData($"{Job} {Stopping}", "--rounds 100")]
    [InlineData("--resume ~/model.json", "--rounds 100")]
    [InlineData($"--resume ~/model.json {Stopping}", "--rounds 100")]
    public void TheSameCommandOnOtherRowsIsRefused(string flags, string later)
    {
        Train($"~/jan.csv {flags}").Dispose();
        byte[] january = Bytes("model.json");

        Fail($"train ~/feb.csv --label y {flags} {later} --out ~/model.json", "other rows");

        Assert.Equal(january, Bytes("model.json"));
        Train($"~/jan.csv {flags}").Dispose();
        Assert.Equal(january, Bytes("model.json"));
    }

    [Theory]
    [InlineData("", "-p max_depth=2", "max_depth=6")]
    [InlineData("-p max_depth=3", "-p max_depth=2", "max_depth=3")]
    [InlineData("-p max_depth=3", "", "max_depth=3")]
    [InlineData("-p base_score=3", "-p base_score=4", "base_score=[3]")]
    [InlineData("--drop town", "", "other columns")]
    [InlineData("", "--categorical floor", "other columns")]
    [InlineData("--drop weight", "--weight weight", "other rows")]
    [InlineData("", "--valid COPY --early-stopping 3", "scored nothing")]
    [InlineData("--valid COPY", "--valid ~/other.csv", "other held-out rows")]
    public void TheSameCommandWithOtherSettingsIsRefused(string first, string second, string cause)
    {
        WriteShops("other.csv", shop => $"{shop.Size}");
        Train($"SHOPS --rounds 5 {Job} {first}").Dispose();

        Fail($"train SHOPS --label y --rounds 5 {Job} {second} --out ~/model.json", cause);
    }

    [Fact]
    public void ADefaultThatIsSpelledOutAndMoreRoundsAreTheSameRun()
    {
        Train($"~/jan.csv --rounds 5 {Job}").Dispose();

        using Booster longer = Train($"~/jan.csv --rounds 9 -p eta=0.3 --threads 1 {Job}");

        using Booster unbroken = Train("~/jan.csv --rounds 9");
        Assert.Equal(unbroken.Dump(), longer.Dump());
    }

    [Theory]
    [InlineData("--checkpoint ~/stub.json --out ~/model.json")]
    [InlineData("--out ~/stub.json")]
    public void AnUnfinishedRunDoesNotGoOnWithOtherRows(string flags)
    {
        using var interrupt = new CancellationTokenSource();
        var error = new Tripwire("Round 90/", interrupt);
        Run($"train ~/jan.csv --label y --rounds 100 {flags}", error, false, interrupt.Token);

        Fail("train ~/feb.csv --label y --resume ~/stub.json --rounds 100 --out ~/end.json", "other rows");

        Succeed("convert ~/stub.json ~/start.json");
        Succeed("train ~/feb.csv --label y --resume ~/start.json --rounds 100 --out ~/end.json");
    }

    [Theory]
    [InlineData("--valid ~/jan.csv", "")]
    [InlineData(Stopping, "")]
    [InlineData(Stopping, "--valid ~/later.csv --early-stopping 3")]
    public void AFinishedModelGoesOnWithOtherRows(string first, string second)
    {
        Write("later.csv", "x,y\n20,1020.5\n");
        File.Copy(PathOf("jan.csv"), PathOf("held.csv"));
        Succeed($"train ~/jan.csv --label y {first.Replace("jan", "held")} --rounds 100 --out ~/first.json");

        Train($"~/feb.csv --resume ~/first.json --rounds 200 {second}").Dispose();

        AssertPredicts([1020.5f], "~/model.json ~/rows.csv", tolerance: 0.5);
    }

    [Fact]
    public void AFinishedModelGoesOnInPlace()
    {
        Train("~/jan.csv").Dispose();

        Train("~/feb.csv --resume ~/model.json --rounds 200").Dispose();

        AssertPredicts([1020.5f], "~/model.json ~/rows.csv");
    }

    [Fact]
    public void TheLibraryRefusesToo()
    {
        string path = PathOf("job.ubj");
        Booster TrainOn(string file)
        {
            using DMatrix data = DataFile.Open(PathOf(file)).ToMatrix("y");
            return Booster.Train(
                data, new(), 100, new() { CheckpointPath = path, ResumeFrom = File.Exists(path) ? path : null });
        }

        TrainOn("jan.csv").Dispose();
        byte[] january = Bytes("job.ubj");

        Assert.Contains("other rows", Assert.Throws<ArgumentException>(() => TrainOn("feb.csv")).Message);
        Assert.Equal(january, Bytes("job.ubj"));
    }
}
