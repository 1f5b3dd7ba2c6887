using System.Diagnostics;
using Kindling.Testing;

namespace Kindling.Cli.Tests;

public sealed class WorkerFailureTests : WorkerTest
{
    private const string Short = $"{Train} --rounds 3 --out ~/model.json";
    private const string Endless = $"{Train} --rounds 1000000 --checkpoint ~/checkpoint.ubj --out ~/model.json";

    [Theory]
    [InlineData(0, "The rendezvous was lost|Worker 0 left")]
    [InlineData(2, "Worker 2 on .* was lost")]
    public async Task AfterAKillTheOthersStopAndAResumedJobGivesTheUnbrokenModel(int victim, string cause)
    {
        Process[] workers = [.. Enumerable.Range(0, 3).Select(rank => StartRank(rank, 3, Endless))];
        int round = new Random(victim).Next(1, 40);
        await Await(() => SavedRounds() >= round, workers[0]);

        workers[victim].Kill();

        await AssertAllFail(workers.Where((_, rank) => rank != victim), $"({cause})");
        await AssertOneModel($"{Train} --rounds {SavedRounds() + 5}", line =>
            Enumerable.Range(0, 2).Select(rank => StartRank(rank, 2, $"{line} --resume ~/checkpoint.ubj")));
    }

    [SkippableFact]
    public async Task AFrozenWorkerIsNamed()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no SIGSTOP.");
        Process frozen = StartRank(1, 2, Endless);
        Process first = StartRank(0, 2, $"{Endless} --timeout 15");
        await Await(() => SavedRounds() > 0, first);

        Signals.Send("STOP", frozen.Id);

        await AssertAllFail([first], "Worker 1 on .* (was lost|has stalled).* 15 s");
    }

    [Fact]
    public async Task LocalWorkersDoNotOutliveTheFirst()
    {
        Process first = Start($"{Endless} --workers 3");
        await Await(() => SavedRounds() > 0, first);

        first.Kill();

        Assert.NotEqual(0, (await Finish(first)).Status);
    }

    [SkippableFact]
    public async Task ASignalToAnyWorkerKeepsTheFinishedRounds()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no kill.");
        Process[] workers = [StartRank(0, 2, Endless), StartRank(1, 2, Endless)];
        await Await(() => SavedRounds() > 0, workers[0]);

        Signals.Send("TERM", workers[1].Id);

        Assert.All(await Task.WhenAll(workers.Select(Finish)), result => Assert.Equal(130, result.Status));
        Assert.Equal(SavedRounds(), (int)Json("inspect ~/model.json")["rounds"]!);
    }

    [Theory]
    [InlineData("0.5,t9,n0,-1,q99,1", "--weight weight --drop query", "line 402")]
    [InlineData("0.5,t9,n0,1,q99,-4", "--drop query -p objective=count:poisson", "line 402")]
    [InlineData("0.5,t9,n0,1,q0,1", "--group query", "line 402.*adjacent")]
    [InlineData("0.5,t9,n0,1,q99,1", "--drop query -p objective=survival:cox", "Use survival:aft with several workers")]
    public Task ABadRowInTheLastShareIsOneLine(string row, string flags, string cause)
    {
        File.AppendAllLines(PathOf("rows.csv"), [row]);
        return AssertAllFail(
            [Start($"train ~/rows.csv --label y {flags} --workers 2 --rounds 100 --out ~/model.json")], cause);
    }

    [Fact]
    public Task TooFewWorkersIsAnErrorThatNamesBothNumbers() =>
        AssertAllFail([StartRank(0, 3, $"{Short} --timeout 15")], "Only 1 of 3 workers joined");

    [Fact]
    public Task AWorkerOfAnOldAttemptIsTurnedAwayAndTheJobGoesOn() => AssertOneModel($"{Train} --rounds 3", line =>
    {
        Process first = StartRank(0, 2, line);
        Process late = Start(
            $"{line} --workers 2 {Meet}", "KINDLING_SECRET=of an earlier attempt", "KINDLING_RANK=1");
        Assert.Contains("has another secret", late.StandardError.ReadToEnd(), StringComparison.Ordinal);
        return [first, StartRank(1, 2, line)];
    });

    [Theory]
    [InlineData("--out", "-p eta=0.1 --out", "disagree on the parameter eta")]
    [InlineData("query,weight", "query,weight,size", "disagree on the number of columns")]
    [InlineData("rows.csv", "few.csv", "disagree on the data: worker 0 has .* bytes")]
    public Task WorkersThatDisagreeStop(string text, string replacement, string cause) => AssertAllFail(
        [StartRank(0, 2, Short), StartRank(1, 2, Short.Replace(text, replacement, StringComparison.Ordinal))], cause);

    private int SavedRounds()
    {
        // One look serves both questions, since the tool tries the path with an empty file that it then deletes.
        if (new FileInfo(PathOf("checkpoint.ubj")) is not { Exists: true, Length: > 0 })
        {
            return 0;
        }

        using Booster checkpoint = Booster.Load(PathOf("checkpoint.ubj"));
        return checkpoint.Rounds;
    }
}
