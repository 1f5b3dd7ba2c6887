using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using static System.FormattableString;

namespace Kindling.Cli.Tests;

/// <summary>Runs workers as real processes, over loopback.</summary>
public abstract class WorkerTest : ToolTest
{
    protected const string Secret = "KINDLING_SECRET=only for these tests";
    protected const string Train = "train ~/rows.csv --label y --drop query,weight -p subsample=0.7 -p max_depth=3";

    protected static readonly string Program =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "kindling.exe" : "kindling");

    // Only a hang takes this long.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly List<Process> _started = [];
    private readonly Socket _reservation = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);

    /// <summary>
    /// No share of the rows would tell what the whole does. The first query has half of them; <c>note</c> is empty at
    /// first; and the later rows bring new towns and classes.
    /// </summary>
    protected WorkerTest()
    {
        var random = new Random(2);
        string[] lines =
        [
            "size,town,note,weight,query,y",
            .. Enumerable.Range(0, 400).Select(row =>
            {
                (float size, int town) = (random.NextSingle(), 9 - random.Next(2 + (row / 60)));
                int y = Math.Min((int)(size + (town % 2) + (2 * random.NextSingle())), row < 210 ? 1 : 3);
                int query = row < 200 ? 0 : row / 7;
                return Invariant($"{size},t{town},{(row < 250 ? "" : $"n{y % 2}")},{1 + (query % 3)},q{query},{y}");
            }),
        ];
        File.WriteAllLines(PathOf("rows.csv"), lines);
        File.WriteAllLines(PathOf("few.csv"), [lines[0], .. lines[300..303]]);
        Port = ReservePort();
    }

    protected int Port { get; }

    protected string Meet => Invariant($"--rendezvous 127.0.0.1:{Port}");

    public override void Dispose()
    {
        foreach (Process process in _started)
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            process.Dispose();
        }

        _reservation.Dispose();
        base.Dispose();
    }

    protected static async Task<Result> Finish(Process process)
    {
        // The output ends only when every process that shares it has gone, so none can be left behind.
        string[] streams = await Task
            .WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync())
            .WaitAsync(Patience);
        await process.WaitForExitAsync();
        return new Result(process.ExitCode, streams[0], streams[1]);
    }

    protected static async Task Await(Func<bool> condition, Process cause)
    {
        using var patience = new CancellationTokenSource(Patience);
        while (!condition())
        {
            Assert.False(cause.HasExited);
            await Task.Delay(5, patience.Token);
        }
    }

    protected Process Start(string program, string[] arguments, params string[] variables)
    {
        var start =
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (string[] pair in variables.Select(variable => variable.Split('=', 2)))
        {
            start.Environment[pair[0]] = pair[1];
        }

        Process process = Process.Start(start)!;
        _started.Add(process);
        return process;
    }

    protected static async Task AssertAllFail(IEnumerable<Process> processes, string cause) =>
        Assert.All(await Task.WhenAll(processes.Select(Finish)), result =>
        {
            Assert.Equal((1, ""), (result.Status, result.Output));
            Assert.Matches($"^error: .*{cause}", Lines(result.Error)[^1]);
        });

    protected Process Start(string commandLine, params string[] variables) =>
        Start(Program, Arguments(commandLine), variables);

    protected Process StartRank(int rank, int count, string commandLine) =>
        Start(Invariant($"{commandLine} --workers {count} {Meet}"), Secret, Invariant($"KINDLING_RANK={rank}"));

    /// <summary>Asserts that the processes succeed, and write the model that one process would.</summary>
    protected async Task AssertOneModel(string commandLine, Func<string, IEnumerable<Process>> start)
    {
        string name = Path.GetRandomFileName();
        Result alone = Succeed($"{commandLine} --out ~/{name}.json");
        byte[] expected = Bytes($"{name}.json");
        File.Delete(PathOf($"{name}.json"));

        Result[] results = await Task.WhenAll(start($"{commandLine} --out ~/{name}.json").Select(Finish));

        Assert.All(results, result => Assert.True(result.Status == 0, result.Error));
        Assert.Equal(expected, Bytes($"{name}.json"));
        Assert.Equal(alone.Output, string.Concat(results.Select(result => result.Output)));
    }

    /// <summary>
    /// Linux gives a bound port to no one who asks for a free one, but while it is not listened at, a worker that names
    /// it may have it. Other systems would refuse the worker too.
    /// </summary>
    private int ReservePort()
    {
        _reservation.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        int port = ((IPEndPoint)_reservation.LocalEndPoint!).Port;
        if (!OperatingSystem.IsLinux())
        {
            _reservation.Dispose();
        }

        return port;
    }
}
