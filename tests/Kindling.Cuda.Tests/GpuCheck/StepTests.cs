using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using Kindling.Testing;

namespace Kindling.Cuda.Tests.GpuCheck;

/// <summary>
/// The steps of the GPU check, on the emulator. tests/gpu/rehearse runs all their cases from the archive.
/// </summary>
[SupportedOSPlatform("linux")]
public sealed class StepTests
{
    [SkippableFact]
    public void WithNoGpuItFailsAndSaysWhy()
    {
        using var check = new CheckFolder();
        check.Variables["KINDLING_EMULATOR_DEVICES"] = "0";
        check.Expect(1, "^FAILED: nothing was checked. CUDA cannot be used: the NVIDIA driver finds no GPU");
        Assert.Contains("| all of step 4 | NOT RUN |", check.Results, StringComparison.Ordinal);
    }

    // Bit 8,192 is the lowest of a copy's 257th float.
    [SkippableTheory]
    [InlineData("1", "train: ranking", "differs from the CPU's, first at byte")]
    [InlineData("1", "apply: PCA", "differs from the CPU's, first at byte 1024")]
    [InlineData("1", "Gradients.OfEveryRowLoss", "Failure Value of: same_bits")]
    [InlineData("4", "watched", "GPU: The bits of its .* differ")]
    public void ACasePassesUntilOneBitIsWrong(string step, string only, string cause)
    {
        using var check = new CheckFolder();
        check.UseRealNativeTests();
        check.Expect(0, $"^PASSED: step {step}, .* on the emulator, which proves .* 1 passed", step, "--only", only);
        check.Variables["KINDLING_EMULATOR_WRONG_BIT"] = "8192";
        check.Expect(1, "^FAILED: .* 0 passed, 1 failed", step, "--only", only);
        Assert.Matches($@"\| FAILED \|.*{cause}", check.Results);
    }

    [SkippableTheory]
    [InlineData("4", "GPU")]
    [InlineData("--cpu", "CPU, 4 threads", "CPU, 2 threads", "CPU, 1 thread")]
    public void RealInputIsTimedAgainstAllCores(string mode, params string[] others)
    {
        using var check = new CheckFolder();
        check.Variables["DOTNET_PROCESSOR_COUNT"] = "6";
        check.Expect(0, "^PASSED", mode, "--only", "diamonds");
        string[][] rows =
        [
            .. check.Results.Split('\n').SkipWhile(line => !line.StartsWith("| On |", StringComparison.Ordinal))
                .Skip(2).TakeWhile(line => line != "").Select(line => line[2..].Split(" | ")),
        ];
        Assert.Equal(["CPU, 6 threads", .. others], rows.Select(cells => cells[0]));
        Assert.All(rows[1][3..8], cell => Assert.Matches(@"^[\d.]+ m?s \([\d.]+×\)$", cell));
        Assert.Single(rows.Select(cells => cells[^1]).Distinct());
    }

    [SkippableFact]
    public void AnXGBoostThatWouldUseTheCpuIsTimedOnlyWhereThatIsAskedFor()
    {
        using var check = new CheckFolder();
        Skip.IfNot(XGBoostLibrary.IsAvailable, "XGBoost is not installed.");
        check.Variables["KINDLING_XGBOOST"] =
            Environment.GetEnvironmentVariable("KINDLING_XGBOOST") ?? "libxgboost.so.0";
        check.Variables["CUDA_VISIBLE_DEVICES"] = "-1";
        check.Expect(0, "^PASSED: step 4, .* on the CPU alone", "--cpu", "--only", "watched");
        Assert.Matches(@"\| XGBoost [\d.]+, \d+ threads \| \d \| 2 \|", check.Results);
        check.Expect(1, "^FAILED", "4", "--only", "watched");
        Assert.Contains("It would run on the CPU", check.Results, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData(1, "one GPU")]
    [InlineData(2, "a GPU each")]
    public void NcclJoinsOneRankAndTwo(int gpus, string placement)
    {
        using var check = new CheckFolder();
        check.UseRealNativeTests();
        check.Variables["KINDLING_EMULATOR_DEVICES"] = $"{gpus}";
        check.Variables["KINDLING_NCCL"] = check.PathOf(Emulator.FileName);
        check.Expect(0, "^PASSED: step 3.* 3 passed", "3");
        Assert.Contains($"Two ranks on {placement}", check.Results, StringComparison.Ordinal);
    }

    [SkippableFact]
    public void NcclIsSoughtInPythonAndItsAbsenceIsNoPass()
    {
        using var check = new CheckFolder();
        Skip.If(NativeLibrary.TryLoad("libnccl.so.2", out _), "The system has NCCL.");
        check.Expect(2, "^INCOMPLETE: step 3.* 0 passed, 0 failed, 1 not run", "3");
        Assert.Contains("Set KINDLING_NCCL", check.Results, StringComparison.Ordinal);

        Directory.CreateDirectory(check.PathOf("package/lib"));
        File.CreateSymbolicLink(check.PathOf("package/lib/libnccl.so.2"), check.PathOf(Emulator.FileName));
        check.AddScript("python3", $"echo '{check.PathOf("package")}'");
        check.Expect(0, "^PASSED", "3", "--only", "two ranks");
        Assert.Contains("package/lib/libnccl.so.2 is version", check.Results, StringComparison.Ordinal);
    }
}
