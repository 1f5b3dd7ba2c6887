using System.Diagnostics;
using Kindling.Distributed;

namespace Kindling.Cli.Launch;

/// <summary>Another process of this tool, running the same command as one rank. It does not outlive the job.</summary>
internal sealed class ChildWorker : IDisposable
{
    /// <summary>Tells a worker that the rendezvous was up before it started.</summary>
    public const string Variable = "KINDLING_CHILD";

    private const string ErrorPrefix = "error: ";
    private static readonly TimeSpan TimeToExit = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan TimeToExplain = TimeSpan.FromMinutes(1);

    private readonly Process _process;
    private readonly Task<string> _errors;

    public ChildWorker(string[] arguments, int rank, Rendezvous rendezvous, Func<bool> hasJoined)
    {
        string program = Environment.ProcessPath!;
        string[] assembly =
            Path.GetFileNameWithoutExtension(program) == "dotnet" ? [typeof(ChildWorker).Assembly.Location] : [];
        string[] all = [.. assembly, arguments[0], "--rendezvous", $"127.0.0.1:{rendezvous.Port}", .. arguments[1..]];

        // The secret goes in the environment, since any user can read a command line.
        _process = Process.Start(new ProcessStartInfo(program, all)
        {
            RedirectStandardError = true,
            Environment =
            {
                [Variable] = "1",
                [Placement.RankVariable] = $"{rank}",
                [Placement.SecretVariable] = rendezvous.Secret,

                // A worker's TLS uses no root certificate, and .NET on Linux takes a tenth of a second to read them.
                ["SSL_CERT_FILE"] = "/dev/null",
                ["SSL_CERT_DIR"] = "/dev/null",
            },
        })!;
        _errors = _process.StandardError.ReadToEndAsync();

        // The rendezvous cannot see a worker that dies before it joins.
        _process.Exited += (_, _) =>
        {
            if (!hasJoined())
            {
                rendezvous.Abort($"Worker {rank} exited with status {_process.ExitCode}. {Error()}");
            }
        };
        _process.EnableRaisingEvents = true;
    }

    /// <summary>The cause that it printed, for one that has failed and so is about to exit.</summary>
    public string? Error() => _errors.Wait(TimeToExplain)
        ? _errors.Result.Split('\n').LastOrDefault(line => line.StartsWith(ErrorPrefix, StringComparison.Ordinal))?
            [ErrorPrefix.Length..].TrimEnd()
        : null;

    public void Dispose()
    {
        if (!_process.WaitForExit(TimeToExit))
        {
            _process.Kill();
        }

        _process.WaitForExit();
        _process.Dispose();
    }
}
