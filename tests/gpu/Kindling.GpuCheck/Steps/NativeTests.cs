using Kindling.GpuCheck.Running;

namespace Kindling.GpuCheck.Steps;

/// <summary>The GoogleTest program that is built from <c>tests/cuda</c>.</summary>
internal static class NativeTests
{
    public const string NcclSuite = "Nccl";
    public const string PlantedFaultSuite = "PlantedFault";

    /// <summary>The full name of each test that needs only a GPU.</summary>
    public static List<string> List(CancellationToken stop)
    {
        Exit exit = Command($"-{NcclSuite}.*:{PlantedFaultSuite}.*", "--gtest_list_tests").Run(stop);
        stop.ThrowIfCancellationRequested();

        // A suite's line ends with a dot, and its tests are indented below it. Either may have a comment.
        List<string> tests = [];
        string suite = "";
        foreach (string line in exit.Lines)
        {
            string name = line.Split('#')[0].Trim();
            if (line.StartsWith(' '))
            {
                tests.Add(suite + name);
            }
            else
            {
                suite = name;
            }
        }

        return exit.Status == 0 && tests.Count > 0
            ? tests
            : throw new CheckException($"The native tests cannot be listed. {string.Join(' ', exit.Lines.Take(3))}");
    }

    public static Command Command(string filter, params string[] flags) =>
        new(Settings.PathOf("kindling_gpu_tests"), [$"--gtest_filter={filter}", "--gtest_color=no", .. flags]);

    /// <summary>The case of the one test that a filter matches.</summary>
    public static Case CaseOf(string name, string filter, params string[] flags) =>
        new(name, Command(filter, flags), exit => Judge(exit, 1)) { ShowsFailure = IsFailure };

    public static bool IsFailure(string line) => line.EndsWith(": Failure", StringComparison.Ordinal);

    /// <summary>GoogleTest's status is 0 when it skips a test or finds none, so its count is read too.</summary>
    public static Verdict Judge(Exit exit, int expected)
    {
        if (exit.Status == 0 && exit.FirstLineWith($"[  PASSED  ] {expected} test") is not null)
        {
            return Verdict.Passed;
        }

        string[] failure = [.. exit.Lines.SkipWhile(line => !IsFailure(line)).Take(3)];
        return Verdict.Failed(failure.Length > 0 ? string.Join(' ', failure.Select(line => line.Trim()))
            : exit.Status == 0 ? "A test was skipped, or not found."
            : Case.DescribeStatus(exit));
    }
}
