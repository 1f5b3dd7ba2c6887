using System.Diagnostics;
using System.Runtime.Versioning;
using Kindling.Testing;

namespace Kindling.Cuda.Tests.GpuCheck;

/// <summary>Nothing that did not run to its end may look like a pass. Scripts stand in for the programs.</summary>
[SupportedOSPlatform("linux")]
public sealed class VerdictTests
{
    private const string Pass = "echo '[  PASSED  ] 1 test.'";
    private const string BothPass = "echo '[  PASSED  ] 2 tests.'";
    private const string Hang = "echo $$ >hanging; exec sleep 600";
    private const string Refusal = "echo '========= Error: Device not supported'; exit 1";
    private const string Overrun = "echo '========= Invalid __global__ write of size 4 bytes'; exit 1";

    [SkippableTheory]
    [InlineData("echo '[  PASSED  ] 0 tests.'; echo '[  SKIPPED ] 1 test'", "skipped")]
    [InlineData("true", "skipped, or not found")]
    [InlineData($"{Pass}; kill -SEGV $$", "signal 11")]
    [InlineData("echo 'a.cpp:1: Failure'; echo 'x | y'; exit 1", @"a.cpp:1: Failure x \\\| y")]
    public void ATestThatDoesNotPassFails(string test, string cause)
    {
        using CheckFolder check = WithTests(test);
        check.Expect(1, "^FAILED: .* 1 passed, 1 failed", "1", "--only", "Mock.");
        Assert.Matches($@"\| Mock.Test/First \| FAILED \|.*{cause}", check.Results);
    }

    [SkippableFact]
    public void AChoiceOfNoCaseFails()
    {
        using CheckFolder check = WithTests(Pass);
        check.Expect(1, "^FAILED: nothing was checked. No case's name contains 'absent'", "1", "4", "--only", "absent");
    }

    [SkippableFact]
    public void AResultsFileThatCannotBeWrittenIsRefusedBeforeAnyCase()
    {
        using CheckFolder check = WithTests(Pass);
        using Process process = check.Start("1", "--only", "Mock.", "--out", "absent/results.md");
        Assert.Empty(process.StandardOutput.ReadToEnd());
        process.WaitForExit();
        Assert.Equal(1, process.ExitCode);
    }

    [SkippableFact]
    public void AHangIsStoppedAndLeavesTimeForTheRest()
    {
        using CheckFolder check = WithTests(Hang);
        check.Variables["DOTNET_PROCESSOR_COUNT"] = "1";
        check.Expect(2, "^INCOMPLETE: .* 1 passed, 0 failed, 1 not run", "1", "--only", "Mock.", "--seconds", "20");
        Assert.Matches(@"\| Mock.Test/First \| UNFINISHED \|.*stopped at its limit", check.Results);
        Assert.False(Directory.Exists($"/proc/{HangingProcess(check)}"));
    }

    [SkippableFact]
    public void AGpuThatDoesNotAnswerInTimeFailsTheRun()
    {
        using CheckFolder check = WithTests(Pass);
        check.Expect(1, "^FAILED: nothing was checked. No time was left", "--seconds", "0");
    }

    [SkippableTheory]
    [InlineData("TERM", "true", "INCOMPLETE", "UNFINISHED .* The run was interrupted")]
    [InlineData("KILL", "true", "INCOMPLETE", "UNFINISHED .* The run ended during it")]
    [InlineData("TERM", "echo 'a.cpp:1: Failure'; sleep 1", "FAILED", "FAILED .* a.cpp:1: Failure")]
    [InlineData("KILL", "echo 'a.cpp:1: Failure'; sleep 1", "FAILED", "FAILED .* a.cpp:1: Failure")]
    public async Task ARunThatIsCutShortLeavesItsResults(string signal, string before, string conclusion, string row)
    {
        using CheckFolder check = WithTests($"{before}; {Hang}");
        check.Variables["DOTNET_PROCESSOR_COUNT"] = "2";
        using Process process = check.Start("1", "4", "--only", "Mock.");
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        while (!check.Results.Contains("Second | passed", StringComparison.Ordinal) || HangingProcess(check) is null)
        {
            await Task.Delay(20, patience.Token);
        }

        Signals.Send(signal, process.Id);
        await process.WaitForExitAsync(patience.Token);
        if (signal == "KILL")
        {
            Signals.Send(signal, HangingProcess(check)!.Value);
        }

        Assert.NotEqual(0, process.ExitCode);
        Assert.Matches($@"(?s:\n{conclusion}: .*)Mock.Test/First \| {row}", check.Results);
        Assert.Contains("| all of step 4 | NOT RUN", check.Results, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData(Overrun, $"{Pass}; echo 'ERROR SUMMARY: 0 errors'", 1, "skipped, or not found")]
    [InlineData(Overrun, $"{BothPass}; echo '==== ERROR SUMMARY: 0 errors'", 0, "5 passed")]
    [InlineData(Overrun, $"{BothPass}; echo 'LEAK SUMMARY: 0 bytes'; echo 'ERROR SUMMARY: 3 errors'", 1, "3 errors")]
    [InlineData(Overrun, BothPass, 1, "no summary")]
    [InlineData(Pass, $"{BothPass}; echo 'ERROR SUMMARY: 0 errors'", 1, "its silence")]
    [InlineData(Refusal, Refusal, 2, "NOT RUN .*not supported")]
    public void TheSanitizerMustSeeThePlantedFaultAndNothingElse(
        string onFault, string otherwise, int status, string result)
    {
        using CheckFolder check = WithTests(Pass);
        check.AddScript(
            "compute-sanitizer",
            $"case \"$*\" in *PlantedFault*--no-pool*) {onFault};; *--small\\ --no-pool) {otherwise};; esac");
        check.Expect(status, "step 2", "2");
        Assert.Matches(result, check.Results);
    }

    [SkippableFact]
    public void AnAbsentSanitizerIsNoPass()
    {
        using CheckFolder check = WithTests(Pass);
        check.Expect(2, "^INCOMPLETE: step 2", "2");
        Assert.Contains("There is no compute-sanitizer", check.Results, StringComparison.Ordinal);
    }

    private static CheckFolder WithTests(string first)
    {
        var check = new CheckFolder();
        check.AddScript(CheckFolder.NativeTests, $"""
            case "$*" in
            *list_tests*) printf 'Mock.\n  Test/First  # GetParam() = 1\n  Test/Second\n';;
            *First*) {first};;
            *) {Pass};;
            esac
            """);
        return check;
    }

    private static int? HangingProcess(CheckFolder check) =>
        File.Exists(check.PathOf("hanging")) && int.TryParse(File.ReadAllText(check.PathOf("hanging")), out int id)
            ? id
            : null;
}
