using Kindling.GpuCheck.Running;
using Kindling.GpuCheck.Timing;

namespace Kindling.GpuCheck.Steps;

internal sealed class TimeStep() : Step(4, "Training, prediction and SHAP, timed", share: 5)
{
    public override bool NeedsGpu => false;

    public override IEnumerable<Case> ListCases(Settings settings, CancellationToken stop) =>
        Job.Names.Select(name => new Case(name, Child.Command(settings, nameof(Job), name)) { Reports = true });
}
