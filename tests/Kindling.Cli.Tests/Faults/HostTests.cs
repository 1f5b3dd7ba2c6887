using System.Diagnostics;
using System.Net;
using System.Net.NetworkInformation;
using System.Text.Json.Nodes;
using Kindling.Cli.Launch;
using Kindling.Distributed;
using Kindling.Testing;

namespace Kindling.Cli.Tests.Faults;

/// <summary>Launchers, addresses, and what differs between the machines of a job.</summary>
public sealed class HostTests : WorkerTest
{
    private const string Short = $"{Train} --rounds 3";

    [Theory]
    [InlineData("PMI_RANK", "PMI_SIZE")]
    [InlineData("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE")]
    public async Task MpichStartsAJobOfWorkers(string rankVariable, string countVariable)
    {
        await AssertAllFail(
            [Start($"{Short} --out ~/model.json", $"{rankVariable}=1", $"{countVariable}=2")], "add --rendezvous");

        // Inside a Slurm allocation, each process also has the rank of the proxy that started it.
        await AssertOneModel(Short, line => Enumerable.Range(0, 2).Select(rank => Start(
            $"{line} {Meet}",
            [Secret, $"{rankVariable}={rank}", $"{countVariable}=2", "SLURM_PROCID=0", "SLURM_STEP_NUM_TASKS=1"])));
    }

    [SkippableFact]
    public async Task TheManualsMpirunLeavesAWorkerEveryCore()
    {
        const string Mpirun = "/usr/bin/mpirun.openmpi";
        Skip.IfNot(File.Exists(Mpirun), "Debian's openmpi-bin is not installed.");
        string command = File.ReadLines(Path.Combine(Locations.Repository, "docs", "distributed.md"))
            .First(line => line.StartsWith("mpirun -np 8 ", StringComparison.Ordinal));
        IEnumerable<string> flags = command.Split(' ')[3..].TakeWhile(word => word != "kindling");
        string[] here = "--allow-run-as-root --mca oob_tcp_if_include lo -np 1".Split(' ');

        Result result = await Finish(Start(Mpirun, [.. here, .. flags, Program, "doctor", "--json"], Secret));

        Assert.Equal(Environment.ProcessorCount, (int)JsonNode.Parse(result.Output)!["threads"]!);
    }

    [Fact]
    public async Task WorkersOnTheSameProcessorsDivideThem()
    {
        using var rendezvous = Rendezvous.Start(2);
        int Share()
        {
            using var worker = Worker.Join(
                new() { Host = "127.0.0.1", Port = rendezvous.Port, Secret = rendezvous.Secret });
            return Processors.ShareOf(worker);
        }

        int[] shares = await Task.WhenAll(
            Enumerable.Range(0, 2).Select(_ => Task.Factory.StartNew(Share, TaskCreationOptions.LongRunning)));

        Assert.All(shares, share => Assert.Equal(Math.Max(1, Environment.ProcessorCount / 2), share));
    }

    [Fact]
    public Task AHostNameIsListenedAtOnlyByItsOwnAddress() => AssertOneModel(Short, line =>
    {
        Process Rank(int rank) =>
            Start($"{line} --workers 2 --rendezvous LocalHost:{Port}", Secret, $"KINDLING_RANK={rank}");
        IPAddress[] Listening() =>
        [
            .. IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners()
                .Where(listener => listener.Port == Port).Select(listener => listener.Address),
        ];

        Process first = Rank(0);
        SpinWait.SpinUntil(() => Listening() is [_, ..] || first.HasExited);
        Assert.Equal([IPAddress.Loopback], Listening());
        return [first, Rank(1)];
    });

    [Fact]
    public Task WorkersThatNeverJoinAreBlamedOnALoopbackAddress() => AssertAllFail(
        [Start($"{Short} --out ~/model.json --workers 2 {Meet} --timeout 10", Secret, "KINDLING_RANK=0")],
        @"listens only at 127\.0\.0\.1, which other machines cannot reach");

    [SkippableFact]
    public Task AMachineWithoutOpenSslIsToldWhatToInstall()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Only Linux takes TLS from OpenSSL.");

        // The loader stops at the first file of a name, even if that is no library.
        string folder = Directory.CreateDirectory(PathOf("libraries")).FullName;
        foreach (string version in (string[])["4", "3", "1.1", "1.0.2", "1.0.0", "10"])
        {
            File.WriteAllText(Path.Combine(folder, $"libssl.so.{version}"), "");
        }

        return AssertAllFail(
            [Start($"{Short} --out ~/model.json --workers 2", $"LD_LIBRARY_PATH={folder}")], "Install .*libssl");
    }

    [Theory]
    [InlineData("train ~/rows.csv --label y --drop query", 1)]
    [InlineData("train ~/rows.csv --label y --drop query", 400)]
    [InlineData("train ~/few.csv --label y --drop query --valid ~/rows.csv", 400)]
    [InlineData("pca ~/rows.csv --k 1 --drop town,note,query", 400)]
    public Task CopiesThatDifferAtOneSizeAreRefused(string command, int line)
    {
        string[] lines = File.ReadAllLines(PathOf("rows.csv"));
        lines[line] = lines[line][..^1] + (lines[line][^1] == '0' ? '1' : '0');
        File.WriteAllLines(PathOf("copy.csv"), lines);
        File.SetLastWriteTimeUtc(PathOf("copy.csv"), File.GetLastWriteTimeUtc(PathOf("rows.csv")));

        return AssertAllFail(StartOn($"{command} --out ~/model.json", "copy.csv"), @"disagree on the data: .*\.csv");
    }

    [Fact]
    public Task CopiesThatAreEqualTrain()
    {
        File.WriteAllBytes(PathOf("copy.csv"), Bytes("rows.csv"));

        return AssertOneModel(Short, line => StartOn(line, "copy.csv"));
    }

    [Fact]
    public Task CopiesInFoldersOfOtherValuesAreRefused()
    {
        foreach (string folder in (string[])["here/year=2023", "there/year=2024"])
        {
            File.Copy(PathOf("rows.csv"), Path.Combine(Directory.CreateDirectory(PathOf(folder)).FullName, "0.csv"));
        }

        string[] tables = ["here", "there"];
        return AssertAllFail(
            [.. tables.Select((table, rank) => StartRank(rank, 2, $"train ~/{table} --label y --out ~/model.json"))],
            "disagree on the data");
    }

    private Process[] StartOn(string line, string secondWorkersFile) =>
        [StartRank(0, 2, line), StartRank(1, 2, line.Replace("rows.csv", secondWorkersFile, StringComparison.Ordinal))];
}
