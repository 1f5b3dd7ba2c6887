using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Serialization;
using Kindling.Benchmarks.Numeric;
using Kindling.Benchmarks.Reading;

namespace Kindling.Benchmarks;

/// <summary>
/// Makes each run in a new process, so that none inherits the memory or the spinning threads of another.
/// </summary>
internal static class ChildProcess
{
    private const string Verb = "measure";

    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static TResult Measure<TResult>(Run run)
    {
        string program = Path.Combine(
            AppContext.BaseDirectory,
            typeof(Run).Assembly.GetName().Name + (OperatingSystem.IsWindows() ? ".exe" : ""));
        var start =
            new ProcessStartInfo(program, [Verb, JsonSerializer.Serialize(run)]) { RedirectStandardOutput = true };
        using Process child = Process.Start(start)!;
        string output = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        return child.ExitCode == 0
            ? JsonSerializer.Deserialize<TResult>(output.TrimEnd().Split('\n')[^1], Json)!
            : throw new InvalidOperationException(
                $"{run.Subject} failed on {run.Workload} with status {child.ExitCode}.");
    }

    /// <summary>Makes the run and prints its result, if this process is a child.</summary>
    public static bool TryServe(string[] arguments)
    {
        if (arguments is not [Verb, string request])
        {
            return false;
        }

        Run run = JsonSerializer.Deserialize<Run>(request)!;
        object result = run.Workload switch
        {
            StreamBenchmark.Name => StreamBenchmark.Measure(run),
            WorkersBenchmark.Name => WorkersBenchmark.Measure(run),
            CsvBenchmark.Name => CsvBenchmark.MeasureMemory(run),
            WideBenchmark.Name => WideBenchmark.Measure(run),
            _ when NumericBenchmark.Find(run.Workload) is { } numeric => numeric.Measure(run),
            _ => Comparison.Measure(run),
        };
        Console.WriteLine(JsonSerializer.Serialize(result, Json));
        return true;
    }
}
