namespace Kindling.Cli.Tests;

public sealed class WorkerModelTests : WorkerTest
{
    private const string Grouped =
        "train ~/rows.csv --label y --group query --weight weight --valid ~/few.csv "
        + "-p subsample=0.7 -p eval_metric=auc";

    [Theory]
    [InlineData(2, $"{Train} --rounds 40 --valid ~/few.csv --early-stopping 2")]
    [InlineData(3, "train ~/rows.csv --label town --weight weight --drop query --rounds 3 -p colsample_bytree=0.7")]
    [InlineData(5, $"{Grouped} --rounds 40 --early-stopping 2")]
    public Task LocalWorkersGiveOneModel(int count, string commandLine) =>
        AssertOneModel(commandLine, line => [Start($"{line} --workers {count}")]);

    [Fact]
    public Task EveryWorkerReadsItsRowsAsTheResumedModelSays()
    {
        const string Command = "train ~/rows.csv --label town";
        Succeed($"{Command} --categorical weight -p objective=multi:softmax --rounds 2 --out ~/start.json");

        return AssertOneModel($"{Command} --rounds 4 --resume ~/start.json", line => [Start($"{line} --workers 2")]);
    }

    [Fact]
    public Task JobsRunSideBySide() => Task.WhenAll(Enumerable.Range(0, 2).Select(seed =>
        AssertOneModel($"{Train} --rounds 5 -p seed={seed}", line => [Start($"{line} --workers 2")])));

    [Theory]
    [InlineData(1, "KINDLING_RANK", "--workers 1", "UNUSED")]
    [InlineData(2, "SLURM_PROCID", "", "SLURM_STEP_NUM_TASKS")]
    [InlineData(2, "JOB_COMPLETION_INDEX", "--workers 2", "UNUSED")]
    public Task ALaunchersVariablesGiveTheRanks(int count, string rankVariable, string flag, string countVariable) =>
        AssertOneModel($"{Train} --rounds 3", line => Enumerable.Range(0, count).Reverse().Select(rank =>
            Start($"{line} {Meet} {flag}", Secret, $"{rankVariable}={rank}", $"{countVariable}={count}")));

    [SkippableFact]
    public Task MpirunGivesOneModel()
    {
        const string Mpirun = "/usr/bin/mpirun.openmpi";
        Skip.IfNot(File.Exists(Mpirun), "Debian's openmpi-bin is not installed.");
        string[] flags =
            "--allow-run-as-root --oversubscribe --mca oob_tcp_if_include lo -np 3 -x KINDLING_SECRET".Split(' ');

        return AssertOneModel(
            $"{Grouped} --rounds 5", line =>
                [Start(Mpirun, [.. flags, Program, .. Arguments($"{line} {Meet}")], Secret)]);
    }

    [Fact]
    public Task ALauncherNeedsARendezvous() =>
        AssertAllFail([Start($"{Train} --out ~/model.json", "OMPI_COMM_WORLD_SIZE=4")], "add --rendezvous");

    [Fact]
    public async Task AnUnseenCategoryInAnotherWorkersShareIsWarnedOf()
    {
        File.AppendAllLines(PathOf("few.csv"), ["0.5,elsewhere,n0,1,q99,1"]);

        Result result = await Finish(Start($"{Train} --valid ~/few.csv --rounds 1 --workers 2 --out ~/model.json"));

        Assert.Contains("training never saw 'elsewhere'", result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--rendezvous nowhere", "needs HOST:PORT")]
    [InlineData("--rendezvous 127.0.0.1:70000", "needs HOST:PORT")]
    [InlineData("--workers 0", "from 1 up")]
    public void ABadFlagIsNamed(string flag, string cause) => Fail($"{Train} --out ~/model.json {flag}", cause);

    [Theory]
    [InlineData("", "needs a rank", Secret)]
    [InlineData("--workers 2", "needs KINDLING_SECRET", "KINDLING_RANK=0")]
    [InlineData("", "add --workers N", "JOB_COMPLETION_INDEX=0")]
    [InlineData(
        "--workers 3",
        "--workers is 3, but the launcher has started 2",
        "OMPI_COMM_WORLD_RANK=0",
        "OMPI_COMM_WORLD_SIZE=2")]
    public Task AnIncompleteLaunchIsExplained(string flag, string cause, params string[] variables) =>
        AssertAllFail([Start($"{Train} --out ~/model.json {Meet} {flag}", variables)], cause);
}
