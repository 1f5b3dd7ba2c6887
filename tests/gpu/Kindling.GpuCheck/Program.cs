using System.CommandLine;
using System.Runtime.InteropServices;
using Kindling.GpuCheck;
using Kindling.GpuCheck.Running;
using Kindling.GpuCheck.Steps;

if (args is [Child.Verb, .. string[] request])
{
    return Child.Serve(request);
}

Step[] all = [new CompareStep(), new SanitizeStep(), new NcclStep(), new TimeStep()];
var steps = new Argument<string[]>("step")
{
    Description = $"By default, all. {string.Join(' ', all.Select(step => $"{step.Number}: {step.Title}."))}",
};
steps.AcceptOnlyFromAmong([.. all.Select(step => $"{step.Number}")]);
var only = new Option<string?>("--only")
{
    Description = "Run only the cases whose names contain this text.",
};
var cpu = new Option<bool>("--cpu") { Description = "Run step 4 without a GPU." };
var small = new Option<bool>("--small") { Description = "Use tables that are small enough for the emulator." };
var seconds = new Option<ushort>("--seconds")
{
    Description = "The limit of the whole run.",
    DefaultValueFactory = _ => 570,
};
var output = new Option<string>("--out")
{
    Description = "The results file.",
    DefaultValueFactory = _ => "gpu-results.md",
};

var root = new RootCommand(
    "Checks that a GPU gives the CPU's results, and times it. The status is 0 if every chosen case passed, 1 if one "
    + "failed, and 2 if one did not run to its end.")
{
    steps, only, cpu, small, seconds, output,
};
root.SetAction(parsed =>
{
    var settings = new Settings(UsesGpu: !parsed.GetValue(cpu), parsed.GetValue(small));
    Step[] chosen = parsed.GetValue(steps) is [_, ..] numbers
        ? [.. all.Where(step => numbers.Contains($"{step.Number}"))]
        : [.. all.Where(step => settings.UsesGpu || !step.NeedsGpu)];
    if (!settings.UsesGpu && chosen.FirstOrDefault(step => step.NeedsGpu) is { } onGpu)
    {
        return Refuse($"Step {onGpu.Number} needs a GPU, so it cannot run with --cpu.");
    }

    using var interrupt = new CancellationTokenSource();
    using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
    using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
    using var onHangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);
    var selection = new Selection(chosen, parsed.GetValue(only), settings);
    var report = new Report(parsed.GetValue(output)!, selection);
    if (report.SaveError is { } error)
    {
        return Refuse(error);
    }

    new Runner(selection, report, interrupt.Token).Run(TimeSpan.FromSeconds(parsed.GetValue(seconds)));
    return report.Finish();

    void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        interrupt.Cancel();
    }
});
return root.Parse(args).Invoke();

static int Refuse(string cause)
{
    Console.Error.WriteLine($"error: {cause}");
    return 1;
}
