using System.Diagnostics;
using System.Text;
using Kindling.Testing;

namespace Kindling.Cli.Tests;

/// <summary>What only a real process shows: its name, streams, signals and exit status.</summary>
public sealed class ExecutableTests : ToolTest
{
    private static readonly string Executable =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "kindling.exe" : "kindling");

    [Fact]
    public async Task ItTrainsAndPredictsUnderAGermanLocale()
    {
        Result trained = await Finish(Start("train SHOPS --label town --rounds 3 --out ~/model.json"));
        Result predicted = await Finish(Start("predict ~/model.json SHOPS"));

        Assert.Equal((0, 0), (trained.Status, predicted.Status));
        Assert.Equal(Succeed("predict ~/model.json SHOPS").Output, predicted.Output);
    }

    [Fact]
    public async Task ItExportsToOnnxWithoutMLNet()
    {
        Succeed("train SHOPS --label y --rounds 3 --out ~/model.json");
        Result result = await Finish(Start("convert ~/model.json ~/model.onnx"));

        Assert.Equal((0, ""), (result.Status, result.Error));
        Assert.Empty(Directory.GetFiles(AppContext.BaseDirectory, "Microsoft.ML*.dll"));
    }

    [Fact]
    public async Task BadInputIsOneLineAndStatusOne()
    {
        Result result = await Finish(Start("inspect SHOPS"));

        Assert.Equal((1, ""), (result.Status, result.Output));
        Assert.StartsWith("error: ", Assert.Single(Lines(result.Error)), StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task ItReadsAPipeAndIsQuietWhenItsOutputIsClosed()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no /dev/stdin.");
        Succeed("train SHOPS --label y --rounds 3 --out ~/model.json");
        using Process process = Start("predict ~/model.json /dev/stdin --output interactions");

        process.StandardOutput.Close();
        process.StandardInput.BaseStream.Write(Bytes("shops.csv"));
        process.StandardInput.Close();
        string error = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();

        Assert.Equal((0, ""), (process.ExitCode, error));
    }

    [SkippableFact]
    public async Task ASignalEndsTheWaitForStandardInput()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no kill.");
        Process process = Start("train - --label y --out ~/model.json");
        using Stream input = process.StandardInput.BaseStream;

        // This is more than a pipe holds, so the tool is reading by the time that it is written.
        await input.WriteAsync(new byte[2 << 20]);
        Signals.Send("TERM", process.Id);
        Result result = await Finish(process).WaitAsync(TimeSpan.FromMinutes(2));

        Assert.Equal((130, "Interrupted."), (result.Status, result.Error.Trim()));
    }

    [SkippableFact]
    public async Task ASignalKeepsTheFinishedRounds()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no kill.");
        Process process =
            Start("train SHOPS --label y --rounds 1000000 --checkpoint ~/checkpoint.ubj --out ~/model.json");
        while (Run("inspect ~/checkpoint.ubj --rounds 10").Status != 0)
        {
            Assert.False(process.HasExited);
            await Task.Delay(10);
        }

        // SIGTERM takes the path of Ctrl-C, which a test runner started in the background would have ignored.
        Signals.Send("TERM", process.Id);
        Result result = await Finish(process);

        Assert.Equal(130, result.Status);
        Assert.Contains(
            $"Saved {(int)Json("inspect ~/model.json")["rounds"]!} rounds",
            result.Error.Replace(",", ""),
            StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public async Task ASignalLeavesTheModelThatWasThere(string signal)
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no kill.");
        Succeed("train SHOPS --label y --rounds 3 --out ~/model.json");
        byte[] before = Bytes("model.json");
        Process process = Start("train SHOPS --label y --rounds 1000000 --out ~/model.json");

        // The notes come with the first round. A closing terminal, like timeout(1), sends its signal twice.
        await process.StandardError.ReadLineAsync();
        Signals.Send(signal, process.Id);
        Signals.Send(signal, process.Id);
        Result result = await Finish(process);

        Assert.Equal(130, result.Status);
        Assert.Equal(before, Bytes("model.json"));
        Assert.True((int)Json("inspect ~/model.partial.json")["rounds"]! > 0);
    }

    [SkippableFact]
    public async Task ASignalEndsACommandThatCannotHearIt()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no kill.");
        Process process = Start("eval /dev/stdin SHOPS");
        using Stream input = process.StandardInput.BaseStream;

        // Reading a model takes no token, and this one never ends.
        await input.WriteAsync(Encoding.ASCII.GetBytes("{\"" + new string(' ', 2 << 20)));
        Signals.Send("TERM", process.Id);
        Result result = await Finish(process).WaitAsync(TimeSpan.FromMinutes(1));

        Assert.Equal((130, "Interrupted."), (result.Status, result.Error.Trim()));
    }

    [SkippableFact]
    public async Task PredictingStopsWhenItsReaderHasGone()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows does not report a closed pipe.");
        Succeed("train SHOPS --label y --features size --rounds 3 --out ~/model.json");

        // Only predicting finds the infinity, so an error would show that the last row was reached.
        File.WriteAllLines(PathOf("rows.csv"), ["size", .. Enumerable.Repeat("1", 3_000_000), "inf"]);
        Process process = Start("predict ~/model.json ~/rows.csv --output contributions");
        Assert.Equal("size,bias", await process.StandardOutput.ReadLineAsync());
        process.StandardOutput.Close();
        string error = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();

        Assert.Equal((0, ""), (process.ExitCode, error));
    }

    [SkippableFact]
    public async Task TrainingGoesOnWhenStandardErrorIsFull()
    {
        Skip.IfNot(File.Exists("/dev/full"), "This system has no /dev/full.");

        Result result = await Shell("$KINDLING train shops.csv --label y --rounds 100 --out model.json 2>/dev/full");

        Assert.Equal(0, result.Status);
        Assert.Equal(100, (int)Json("inspect ~/model.json")["rounds"]!);
    }

    [SkippableTheory]
    [InlineData("cat /dev/zero >disk/filler 2>&-", "before")]
    [InlineData("true", "after")]
    public async Task AFullDiskLosesNoModel(string fill, string when)
    {
        const string Mount = "mkdir -p disk && mount -t tmpfs -o size=16k none disk";
        Skip.If(
            !OperatingSystem.IsLinux() || (await Shell($"unshare -rm sh -c '{Mount}'")).Status != 0,
            "This user cannot mount a small disk.");

        Result result = await Shell(
            $"unshare -rm sh -c '{Mount}; {fill}; "
            + "TMPDIR=$PWD $KINDLING train shops.csv --label y --rounds 100 --out disk/model.json'");

        Assert.Equal(1, result.Status);
        Assert.Matches("error: .*disk/model.json.*No space left", Lines(result.Error)[^1]);
        Assert.DoesNotContain(".tmp", result.Error, StringComparison.Ordinal);
        string[] rescued = Directory.GetFiles(Folder, "model.json", SearchOption.AllDirectories);
        if (when == "before")
        {
            Assert.Single(Lines(result.Error));
        }
        else
        {
            Assert.Contains(Assert.Single(rescued), result.Error, StringComparison.Ordinal);
            Assert.Equal(100, (int)Json($"inspect {rescued[0]}")["rounds"]!);
        }
    }

    private static async Task<Result> Finish(Process process)
    {
        using (process)
        {
            string[] streams =
                await Task.WhenAll(process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            await process.WaitForExitAsync();
            return new Result(process.ExitCode, streams[0], streams[1]);
        }
    }

    private Task<Result> Shell(string script) => Finish(Start("sh", ["-c", script]));

    private Process Start(string commandLine) => Start(Executable, Arguments(commandLine));

    private Process Start(string program, string[] arguments) => Process.Start(new ProcessStartInfo(program, arguments)
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        StandardOutputEncoding = Encoding.UTF8,
        WorkingDirectory = Folder,
        Environment = { ["LC_ALL"] = "de_DE.ISO-8859-1", ["KINDLING"] = Executable },
    })!;
}
