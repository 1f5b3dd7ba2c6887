using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Kindling.Testing;

namespace Kindling.Cuda.Tests.GpuCheck;

/// <summary>The archive's layout around the emulated library, and a way to run it.</summary>
[SupportedOSPlatform("linux")]
internal sealed class CheckFolder : IDisposable
{
    public const string NativeTests = "kindling_gpu_tests";

    private const string Program = "Kindling.GpuCheck";

    private readonly string _folder;

    public CheckFolder()
    {
        Emulator.Require();
        _folder = Directory.CreateTempSubdirectory("kindling-").FullName;

        // The program takes its folder from its own real path.
        foreach (FileInfo file in new DirectoryInfo(AppContext.BaseDirectory).GetFiles())
        {
            if (file.Name.StartsWith(Program, StringComparison.Ordinal))
            {
                file.CopyTo(PathOf(file.Name));
            }
            else
            {
                File.CreateSymbolicLink(PathOf(file.Name), file.FullName);
            }
        }

        // It must find none of this machine's tools or peers.
        Variables = new()
        {
            ["DOTNET_ROOT"] = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../..")),
            ["PATH"] = _folder,
            ["CUDA_HOME"] = _folder,
            ["KINDLING_XGBOOST"] = "",
            ["KINDLING_NCCL"] = "",
        };
    }

    public Dictionary<string, string> Variables { get; }

    public string Results => File.Exists(PathOf("gpu-results.md")) ? File.ReadAllText(PathOf("gpu-results.md")) : "";

    public string PathOf(string name) => Path.Combine(_folder, name);

    public void UseRealNativeTests()
    {
        string built = Path.Combine(Locations.Repository, "artifacts/native/tests/cuda/kindling_emulator_tests");
        Skip.IfNot(File.Exists(built), "tests/run has not built the native tests.");
        File.CreateSymbolicLink(PathOf(NativeTests), built);
    }

    public void AddScript(string name, string body)
    {
        File.WriteAllText(PathOf(name), $"#!/bin/sh\nPATH=/usr/bin:/bin\n{body}\n");
        File.SetUnixFileMode(PathOf(name), UnixFileMode.UserRead | UnixFileMode.UserExecute);
    }

    public Process Start(params string[] arguments)
    {
        var start = new ProcessStartInfo(PathOf(Program), ["--small", .. arguments])
        {
            WorkingDirectory = _folder,
            RedirectStandardOutput = true,
        };
        foreach ((string name, string value) in Variables)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }

    /// <summary>Asserts the status, and that the console and the file give one conclusion, which matches.</summary>
    public void Expect(int status, string conclusion, params string[] arguments)
    {
        using Process process = Start(arguments);
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == status, output);
        string lastLine = output.TrimEnd().Split('\n')[^1];
        Assert.Matches(conclusion, lastLine);
        Assert.Equal(lastLine, Results.Split('\n')[2]);
    }

    public void Dispose() => Directory.Delete(_folder, recursive: true);
}
