using Kindling.Cli.Diagnostics;
using Kindling.GpuCheck.Running;

namespace Kindling.GpuCheck.Steps;

/// <summary>The doctor's checks on large tables, and then each native test.</summary>
internal sealed class CompareStep() : Step(1, "Kernels, models and predictions equal the CPU's", share: 4)
{
    public override bool SideBySide => true;

    public static void Compare(Settings settings, string name)
    {
        CheckResult result = Checks(settings).Single(check => check.Name == name).Run();
        if (!result.Same)
        {
            throw new CheckException($"The result differs from the CPU's, first at byte {result.FirstDifference}.");
        }
    }

    public override IEnumerable<Case> ListCases(Settings settings, CancellationToken stop)
    {
        string[] flags = settings.Small ? ["--small"] : [];
        return
        [
            .. Checks(settings).Select(check =>
                new Case(check.Name, Child.Command(settings, nameof(CompareStep), check.Name))),
            .. NativeTests.List(stop).Select(test => NativeTests.CaseOf(test, test, flags)),
        ];
    }

    // An H100 runs 270,336 threads at once, so each kernel that strides over the rows goes round 11 times.
    private static IEnumerable<(string Name, Func<CheckResult> Run)> Checks(Settings settings) =>
        new SelfCheck(Device.Cuda, settings.Small ? 20_000 : 3_000_000, default).Checks;
}
