using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Manual.Tests;

/// <summary>Runs programs in a folder of the test's own, and ends them with the test.</summary>
public abstract class ProgramTest : IDisposable
{
    private readonly CancellationTokenSource _deadline = new(TimeSpan.FromMinutes(5));
    private readonly List<Process> _processes = [];

    protected string Folder { get; } = Directory.CreateTempSubdirectory("kindling-samples").FullName;

    protected CancellationToken Deadline => _deadline.Token;

    public void Dispose()
    {
        foreach (Process process in _processes)
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit();
            process.Dispose();
        }

        _deadline.Dispose();
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    // Each project builds into artifacts/bin/PROJECT/CONFIGURATION.
    protected Process Start(string project, params string[] arguments)
    {
        var tests = new DirectoryInfo(AppContext.BaseDirectory);
        string program = Path.Combine(tests.Parent!.Parent!.FullName, project, tests.Name, $"{project}.dll");
        return StartDotnet([program, .. arguments]);
    }

    protected Process StartDotnet(string[] arguments)
    {
        _processes.Add(Process.Start(new ProcessStartInfo("dotnet", arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!);
        return _processes[^1];
    }

    /// <summary>What the process printed. It must succeed.</summary>
    protected async Task<string> Finish(Process process)
    {
        string[] output = await Task.WhenAll(
            process.StandardOutput.ReadToEndAsync(Deadline), process.StandardError.ReadToEndAsync(Deadline));
        await process.WaitForExitAsync(Deadline);
        Assert.True(process.ExitCode == 0, $"{output[1]}\ndotnet {string.Join(' ', process.StartInfo.ArgumentList)}");
        return output[0];
    }

    protected async Task<Uri> Address(Process service)
    {
        while (await service.StandardOutput.ReadLineAsync(Deadline) is { } line)
        {
            if (Regex.Match(line, @"listening on: (http://127\.0\.0\.1:\d+)") is { Success: true } match)
            {
                return new Uri(match.Groups[1].Value);
            }
        }

        throw new InvalidOperationException($"The service ended: {await service.StandardError.ReadToEndAsync()}");
    }
}
