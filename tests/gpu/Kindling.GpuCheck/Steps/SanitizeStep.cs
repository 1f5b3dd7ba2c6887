using Kindling.GpuCheck.Running;

namespace Kindling.GpuCheck.Steps;

/// <summary>
/// The small native tests under each of compute-sanitizer's tools, with an allocation for each array.
/// </summary>
internal sealed class SanitizeStep() : Step(2, "compute-sanitizer finds nothing", share: 10)
{
    private const string Program = "compute-sanitizer";

    // The padding keeps an overrun from landing in the next allocation.
    private static readonly string[] Memcheck = ["--tool=memcheck", "--leak-check=full", "--padding=256"];

    // The slowest is last.
    private static readonly (string Name, string[] Flags)[] Tools =
    [
        ("memcheck", Memcheck),
        ("initcheck", ["--tool=initcheck"]),
        ("synccheck", ["--tool=synccheck"]),
        ("racecheck", ["--tool=racecheck"]),
    ];

    // Its threads launch at once, and racecheck then reports an internal error. That tool looks only within a block,
    // and the same scenarios run under it on one worker.
    private static readonly (string Tool, string Test) Untrackable =
        ("racecheck", "Training.GivesThemOnUnevenAndEmptyShards");

    // What it says under gVisor, and when the program never reaches a real GPU.
    private static readonly string[] Refusals = ["Device not supported", "before first instrumented API call"];

    public override bool SideBySide => true;

    public override IEnumerable<Case> ListCases(Settings settings, CancellationToken stop)
    {
        string sanitizer = Find();

        // The sanitizer is slow to start, so one process takes a test with all its parameters.
        ILookup<string, string> tests = NativeTests.List(stop).ToLookup(name => name.Split('/')[0]);
        return
        [
            new Case(
                "memcheck sees a planted overrun",
                Under(Memcheck, $"{NativeTests.PlantedFaultSuite}.*", "--gtest_also_run_disabled_tests"),
                JudgePlantedFault),
            .. from tool in Tools
               from test in tests
               where (tool.Name, test.Key) != Untrackable
               let command = Under(tool.Flags, string.Join(':', test))
               select new Case($"{tool.Name}: {test.Key}", command, exit => Judge(exit, test.Count()))
               {
                   ShowsFailure = line => NativeTests.IsFailure(line) || IsReport(line),
               },
        ];

        Command Under(string[] tool, string filter, params string[] flags)
        {
            Command program = NativeTests.Command(filter, ["--small", "--no-pool", .. flags]);
            return new Command(sanitizer, [.. tool, "--error-exitcode=1", program.Program, .. program.Arguments]);
        }
    }

    // Each report names the place of its fault on an indented line.
    private static bool IsReport(string line) => line.StartsWith("=========     ", StringComparison.Ordinal);

    private static string Find()
    {
        string toolkit = Environment.GetEnvironmentVariable("CUDA_HOME") ?? "/usr/local/cuda";
        string searchPath = Environment.GetEnvironmentVariable("PATH") ?? "";
        string[] folders = [.. searchPath.Split(':', StringSplitOptions.RemoveEmptyEntries), $"{toolkit}/bin"];
        return folders.Select(folder => Path.Combine(folder, Program)).FirstOrDefault(File.Exists)
            ?? throw new UnavailableException($"There is no {Program} on the PATH or in {folders[^1]}.");
    }

    private static Verdict? Refusal(Exit exit) =>
        Refusals.Select(exit.FirstLineWith).OfType<string>().FirstOrDefault() is { } line
            ? Verdict.NotRun(Unprefixed(line))
            : null;

    private static Verdict JudgePlantedFault(Exit exit) =>
        exit.FirstLineWith("Invalid __global__ write") is not null
            ? Verdict.Passed
            : Refusal(exit) ?? Verdict.Failed("It did not, so its silence on the other cases shows nothing.");

    private static Verdict Judge(Exit exit, int tests)
    {
        if (Refusal(exit) is { } refusal)
        {
            return refusal;
        }

        // "ERROR SUMMARY: 0 errors", or "RACECHECK SUMMARY: 0 hazards displayed". The summary of leaks comes before.
        string? summary = exit.Lines.LastOrDefault(line => line.Contains(" SUMMARY: ", StringComparison.Ordinal));
        return summary is null ? Verdict.Failed($"It printed no summary. {Case.DescribeStatus(exit)}")
            : summary.Contains(" SUMMARY: 0 ", StringComparison.Ordinal) ? NativeTests.Judge(exit, tests)
            : Verdict.Failed(Unprefixed(summary));
    }

    private static string Unprefixed(string line) => line.TrimStart('=', ' ');
}
