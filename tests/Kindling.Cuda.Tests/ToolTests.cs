using System.Diagnostics;
using System.IO.Compression;
using System.Text.Json.Nodes;
using Kindling.Cli.Diagnostics;
using Kindling.Testing;

namespace Kindling.Cuda.Tests;

/// <summary>The tool as a process, on each build of the native library: emulated, without CUDA, and packaged.</summary>
public sealed class ToolTests : IDisposable
{
    private const string Train = "train iris.csv --label Species --rounds 3 --out";

    private readonly string _folder = Directory.CreateTempSubdirectory("kindling-").FullName;
    private readonly Dictionary<string, string> _variables = [];
    private string _tool = AppContext.BaseDirectory;

    public ToolTests() =>
        File.Copy(Path.Combine(Locations.Repository, "samples", "data", "iris.csv"), Path.Combine(_folder, "iris.csv"));

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [SkippableFact]
    public void TheDeviceFlagChangesNoOutput()
    {
        Emulator.RequireItOrAGpu();
        Succeed($"{Train} cpu.json");
        Succeed($"{Train} gpu.json --device cuda");
        Assert.Equal(Bytes("cpu.json"), Bytes("gpu.json"));
        const string Predict = "predict gpu.json iris.csv --output contributions";
        Assert.Equal(Succeed(Predict), Succeed($"{Predict} --device cuda:0"));
        Fail($"{Predict} --device cuda:99", "there is no GPU 99");
        Fail($"{Train} other.json --device cuda:99", "there is no GPU 99");
        Fail($"{Predict} --device tpu", "--device needs cpu, cuda or cuda:N");
    }

    // Training finds no gaps, so the GPU must read the validation rows again, with zeros for what they omit.
    [SkippableFact]
    public void LibSvmValidationScoresAsOnTheCpu()
    {
        Emulator.RequireItOrAGpu();
        string rows = string.Concat(Enumerable.Repeat("0,0,0.5\n0,1,1.5\n1,0,100.5\n1,1,101.5\n", 5));
        File.WriteAllText(Path.Combine(_folder, "train.csv"), $"a,b,y\n{rows}");
        File.WriteAllText(Path.Combine(_folder, "valid.svm"), "1.5 1:1\n100.5 0:1\n");
        const string Command = "train train.csv --label y --valid valid.svm --rounds 5 --out model.json --json";
        string Scores(string device) =>
            JsonNode.Parse(Succeed($"{Command} --device {device}"))!["metrics"]!.ToJsonString();

        Assert.Equal(Scores("cpu"), Scores("cuda"));
    }

    [SkippableFact]
    public void WorkerProcessesTakeAGpuEach()
    {
        Emulator.Require();
        _variables["KINDLING_EMULATOR_DEVICES"] = "4";
        _variables["KINDLING_NCCL"] = Path.Combine(_tool, Emulator.FileName);
        Succeed($"{Train} cpu.json");
        Succeed($"{Train} two.json --device cuda:2 --workers 2");
        Succeed($"{Train} four.json --device cuda --workers 4");
        Assert.Equal(Bytes("cpu.json"), Bytes("two.json"));
        Assert.Equal(Bytes("cpu.json"), Bytes("four.json"));

        _variables["KINDLING_EMULATOR_DEVICES"] = "1";
        Fail($"{Train} other.json --device cuda --workers 2", "2 workers need a GPU each.* this machine has 1");
        _variables["KINDLING_NCCL"] = "off";
        Succeed($"{Train} shared.json --device cuda --workers 2");
        Assert.Equal(Bytes("cpu.json"), Bytes("shared.json"));
    }

    [SkippableFact]
    public async Task NcclDoesNotKeepAWorkerAliveAfterItsPeerIsKilled()
    {
        Emulator.Require();
        _variables["KINDLING_EMULATOR_DEVICES"] = "2";
        _variables["KINDLING_NCCL"] = Path.Combine(_tool, Emulator.FileName);
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        using Process first = Start(
            "train iris.csv --label Species --rounds 1000000 --out model.json --checkpoint checkpoint.json "
            + "--device cuda --workers 2");
        try
        {
            while (!HasTrees("checkpoint.json"))
            {
                Assert.False(first.HasExited);
                await Task.Delay(50, patience.Token);
            }
        }
        finally
        {
            first.Kill();
        }

        // The output ends only when every process that shares it has gone.
        await first.StandardError.ReadToEndAsync().WaitAsync(patience.Token);
        Assert.False(File.Exists(Path.Combine(_folder, "model.json")));
    }

    [SkippableFact]
    public void TheDoctorDescribesTheMachineAndChecksAGpu()
    {
        Emulator.RequireItOrAGpu();
        Assert.Matches(
            $"(?s)Platform .*Instruction set +{NativeRuntime.InstructionSet}\nThreads +{Environment.ProcessorCount}\n" +
            "GPUs +cuda:0 .*compute capability.*NCCL +libnccl.*train: logistic +same.*predict: interactions +same.*" +
            "fit: k-means +same.*apply: PCA +same.*apply: linear regression +same",
            Succeed("doctor --device cuda --rows 100"));
        Succeed("doctor --device cuda --rows 1");

        JsonArray checks = JsonNode.Parse(Succeed("doctor --device cuda --json"))!["checks"]!.AsArray();
        Assert.Equal(23, checks.Count);
        Assert.All(checks, check => Assert.True((bool)check!["same"]!));
    }

    [SkippableTheory]
    [InlineData("off", "off, so histograms go through the host")]
    [InlineData("./absent.so", "./absent.so cannot be opened")]
    [InlineData("libm.so.6", "libm.so.6 is not NCCL")]
    [InlineData("./nccl.so", "./nccl.so is version 2.17.0")]
    public void TheDoctorDescribesTheNcclThatTrainingWouldLoad(string variable, string description)
    {
        Emulator.Require();
        File.CreateSymbolicLink(Path.Combine(_folder, "nccl.so"), Path.Combine(_tool, Emulator.FileName));
        _variables["KINDLING_NCCL"] = variable;
        Assert.Equal(description, (string?)JsonNode.Parse(Succeed("doctor --json"))!["nccl"]);
    }

    [Theory]
    [InlineData(new byte[] { 1, 3 }, 1)]
    [InlineData(new byte[] { 1 }, 1)]
    [InlineData(new byte[] { 1, 2, 0 }, 2)]
    public void TheSelfCheckNoticesOneDifferentByte(byte[] onGpu, int place)
    {
        var check = new SelfCheck(Device.Cuda, 1, default);
        CheckResult result = check.Compare("", device => device == Device.Cpu ? [1, 2] : onGpu);
        Assert.Equal((false, place), (result.Same, result.FirstDifference));
    }

    [SkippableFact]
    public void TheBuildWithoutCudaNamesThePackage()
    {
        CopyToolWithoutEmulator();
        Assert.Matches("GPUs +none.*Kindling.Cuda package", Succeed("doctor"));
        Fail($"{Train} model.json --device cuda", "Add the Kindling.Cuda package");
        Fail("doctor --device cuda", "Add the Kindling.Cuda package.*install the tool Kindling.Cli.Cuda");
    }

    [SkippableFact]
    public void ThePackagedBuildIsPreferredTrainsOnTheCpuAndSaysWhyNotOnAGpu()
    {
        string? package = Environment.GetEnvironmentVariable("KINDLING_CUDA_PACKAGE");
        Skip.If(package is null, "KINDLING_CUDA_PACKAGE does not name a Kindling.Cuda package.");
        CopyToolWithoutEmulator();
        Succeed($"{Train} plain.json");

        ZipFile.ExtractToDirectory(package, _tool, overwriteFiles: true);
        Succeed($"{Train} packaged.json");
        Assert.Equal(Bytes("plain.json"), Bytes("packaged.json"));
        string report = Succeed("doctor");
        Assert.DoesNotMatch("emulator|built without", report);
        if (report.Contains("compute capability", StringComparison.Ordinal))
        {
            Succeed("doctor --device cuda");
            return;
        }

        Fail($"{Train} model.json --device cuda", "CUDA cannot be used: .*NVIDIA driver");
        Fail("predict plain.json iris.csv --device cuda", "CUDA cannot be used: .*NVIDIA driver");
    }

    private void CopyToolWithoutEmulator()
    {
        Emulator.Require();
        _tool = Directory.CreateDirectory(Path.Combine(_folder, "tool")).FullName;
        foreach (FileInfo file in new DirectoryInfo(AppContext.BaseDirectory).GetFiles())
        {
            if (file.Name != Emulator.FileName)
            {
                file.CopyTo(Path.Combine(_tool, file.Name));
            }
        }
    }

    private byte[] Bytes(string name) => File.ReadAllBytes(Path.Combine(_folder, name));

    // The tool first tries the path with an empty file, and then saves a model of no rounds.
    private bool HasTrees(string name) =>
        new FileInfo(Path.Combine(_folder, name)) is { Exists: true, Length: > 0 }
        && Bytes(name).AsSpan().IndexOf("split_conditions"u8) >= 0;

    private string Succeed(string commandLine)
    {
        (int status, string output, string error) = Run(commandLine);
        Assert.True(status == 0, error);
        return output;
    }

    private void Fail(string commandLine, string cause)
    {
        (int status, _, string error) = Run(commandLine);
        Assert.Equal(1, status);
        Assert.Matches($@"\Aerror: .*{cause}[^(\n]*\n\z", error);
    }

    private (int Status, string Output, string Error) Run(string commandLine)
    {
        using Process process = Start(commandLine);
        Task<string> error = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output.ReplaceLineEndings("\n"), error.Result.ReplaceLineEndings("\n"));
    }

    private Process Start(string commandLine)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(_tool, "Kindling.Cli.dll"), .. commandLine.Split(' ')])
        {
            WorkingDirectory = _folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in _variables)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start)!;
    }
}
