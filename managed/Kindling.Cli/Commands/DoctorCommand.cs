using System.CommandLine;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Kindling.Cli.Diagnostics;
using Kindling.Cli.Launch;
using Kindling.Cli.Output;

namespace Kindling.Cli.Commands;

internal sealed class DoctorCommand : ToolCommand
{
    // Enough for a tree to take narrow gradients, and for a node to span several blocks.
    private const int DefaultRows = 20_000;

    private readonly Option<Device?> _device = Flags.Device("A GPU to check against the CPU.");
    private readonly Option<int?> _rows =
        Flags.Number("--rows", $"The rows of each check. By default, {DefaultRows}.", least: 1);
    private readonly Option<bool> _json = Flags.Json();

    public DoctorCommand()
        : base("doctor", "Describe this machine, and check that a GPU gives the CPU's results.") =>
        Add(_device, _rows, _json);

    public override string Example => "--device cuda";

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        Device device = parsed.GetValue(_device) ?? Device.Cpu;
        int rows = parsed.GetValue(_rows) ?? DefaultRows;
        (string Key, string Title, string Text)[] facts =
        [
            ("version", "Kindling", NativeRuntime.Version),
            ("platform", "Platform", $"{RuntimeInformation.RuntimeIdentifier}, {RuntimeInformation.OSDescription}"),
            ("runtime", "Runtime", RuntimeInformation.FrameworkDescription),
            ("instruction_set", "Instruction set", NativeRuntime.InstructionSet),
            ("threads", "Threads", $"{Environment.ProcessorCount}"),
            ("gpus", "GPUs", Explained(DescribeGpus, "none. ")),
            ("nccl", "NCCL", Nccl.Describe()),
        ];
        bool json = parsed.GetValue(_json);
        if (!json)
        {
            terminal.Table(facts.Select(fact => new[] { fact.Title, fact.Text }));
            terminal.Output.Flush();
        }

        CheckResult[] checks = device == Device.Cpu ? [] : new SelfCheck(device, rows, cancellationToken).RunAll();
        if (json)
        {
            JsonObject report = Json.Object(facts.Select(fact => (fact.Key, (JsonNode?)fact.Text)));
            report["threads"] = Environment.ProcessorCount;
            report["checks"] = new JsonArray([.. checks.Select(ToJson)]);
            report.Print(terminal);
        }
        else if (checks.Length > 0)
        {
            terminal.Output.WriteLine();
            terminal.Table([["Check", "Result", "Seconds on cpu", $"Seconds on {device}"], .. checks.Select(ToCells)]);
        }

        if (checks.Count(check => !check.Same) is > 0 and int failures)
        {
            terminal.Output.Flush();
            throw new UsageException(
                $"{device} differs from the CPU in {failures} of {checks.Length} checks. Please report this output.");
        }
    }

    private static string DescribeGpus() => string.Join("; ", Enumerable.Range(0, GpuInfo.Count()).Select(ordinal =>
        $"{Device.Gpu(ordinal)} {Explained(() => Describe(GpuInfo.Describe(ordinal)), "is unusable. ")}"));

    private static string Describe(GpuInfo gpu) =>
        $"{gpu.Name} (compute capability {gpu.ComputeCapability}, {gpu.Multiprocessors} multiprocessors, " +
        $"{gpu.MemoryBytes >> 20} MiB)";

    private static string Explained(Func<string> describe, string otherwise)
    {
        try
        {
            return describe();
        }
        catch (DeviceException error)
        {
            return otherwise + error.Message;
        }
    }

    private static string[] ToCells(CheckResult check) =>
        [check.Name, check.Same ? "same" : "DIFFERENT", $"{check.CpuSeconds:F3}", $"{check.GpuSeconds:F3}"];

    private static JsonObject ToJson(CheckResult check) => new()
    {
        ["name"] = check.Name,
        ["same"] = check.Same,
        ["seconds"] = new JsonObject { ["cpu"] = check.CpuSeconds, ["gpu"] = check.GpuSeconds },
    };
}
