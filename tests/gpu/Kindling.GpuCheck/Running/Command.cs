using System.Diagnostics;

namespace Kindling.GpuCheck.Running;

/// <summary>How a process ended, and its output and errors together.</summary>
/// <param name="Status">Null if it had to be killed.</param>
internal sealed record Exit(int? Status, IReadOnlyList<string> Lines)
{
    public string? FirstLineWith(string text) =>
        Lines.FirstOrDefault(line => line.Contains(text, StringComparison.Ordinal));
}

internal sealed record Command(string Program, params string[] Arguments)
{
    // A process that is stuck in the driver may outlive its killing.
    private static readonly TimeSpan TimeToDie = TimeSpan.FromSeconds(2);

    public IReadOnlyDictionary<string, string> Variables { get; init; } = new Dictionary<string, string>();

    public ProcessStartInfo ToStartInfo()
    {
        var start = new ProcessStartInfo(Program, Arguments);

        // What is checked is the archive's own library.
        start.Environment.Remove("KINDLING_NATIVE_LIBRARY");
        foreach ((string name, string value) in Variables)
        {
            start.Environment[name] = value;
        }

        return start;
    }

    /// <summary>Runs it until it ends, or until <paramref name="stop"/> kills it and all that it started.</summary>
    public Exit Run(CancellationToken stop, Action<string>? onLine = null)
    {
        using var process = new Process { StartInfo = ToStartInfo() };
        process.StartInfo.RedirectStandardOutput = process.StartInfo.RedirectStandardError = true;
        List<string> lines = [];
        process.OutputDataReceived += Receive;
        process.ErrorDataReceived += Receive;
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        int? status = null;
        try
        {
            process.WaitForExitAsync(stop).GetAwaiter().GetResult();
            status = process.ExitCode;
        }
        catch (OperationCanceledException)
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit(TimeToDie);
        }

        lock (lines)
        {
            return new Exit(status, [.. lines]);
        }

        void Receive(object sender, DataReceivedEventArgs received)
        {
            if (received.Data is { } line)
            {
                lock (lines)
                {
                    lines.Add(line);
                    onLine?.Invoke(line);
                }
            }
        }
    }
}
