using System.Diagnostics;
using System.Text;
using Kindling.Testing;

namespace Kindling.Cli.Tests;

/// <summary>What only a real process shows: its name, streams, signals and exit status.</summary>
public sealed class ExecutableTests : ToolTest
{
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

    private Process Start(string commandLine) => Process.Start(new ProcessStartInfo(
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "kindling.exe" : "kindling"), Arguments(
            commandLine))
    {
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        StandardOutputEncoding = Encoding.UTF8,
        Environment = { ["LC_ALL"] = "de_DE.ISO-8859-1" },
    })!;
}
