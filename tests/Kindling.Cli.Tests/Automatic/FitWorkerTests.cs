using System.Diagnostics;
using Kindling.Testing;

namespace Kindling.Cli.Tests.Automatic;

public sealed class FitWorkerTests : WorkerTest
{
    private const string Quick = "train ~/rows.csv --effort quick";

    [Theory]
    [InlineData(2, "--label y --weight weight --drop query")]
    [InlineData(3, "--label size --group town --drop query")]
    [InlineData(2, "--label y --time size --drop size,query")]
    [InlineData(3, "--label y --group query")]
    [InlineData(4, "--label size --drop query --valid ~/few.csv")]
    public Task WorkersGiveOneFit(int count, string flags) =>
        AssertOneModel($"{Quick} {flags}", line => [Start($"{line} --workers {count}")]);

    [Fact]
    public Task ABadTimeInTheLastShareIsOneLine()
    {
        File.AppendAllLines(PathOf("rows.csv"), [",t9,n0,1,q99,1"]);
        return AssertAllFail(
            [Start($"{Quick} --label y --time size --workers 2 --out ~/model.json")], "line 402, column 'size'");
    }

    [SkippableFact]
    public async Task ASignalLeavesTheCheckpointAndNoModel()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no kill.");

        // So low a rate makes the fit long enough to be interrupted.
        const string Slow = $"{Quick} --label size --features y,weight -p eta=0.0001 -p max_depth=1";
        Process first = Start($"{Slow} --checkpoint ~/job.ubj --workers 2 --out ~/model.json");

        // Workers may end their trials together, so the count need not pass through one.
        while (await first.StandardError.ReadLineAsync() is { } line
            && !line.Contains("best rmse", StringComparison.Ordinal))
        {
        }

        Signals.Send("TERM", first.Id);

        Result stopped = await Finish(first);
        Assert.Equal(130, stopped.Status);
        Assert.EndsWith($"--resume {PathOf("job.ubj")}.", Lines(stopped.Error)[^1]);
        Assert.False(File.Exists(PathOf("model.json")));
    }
}
