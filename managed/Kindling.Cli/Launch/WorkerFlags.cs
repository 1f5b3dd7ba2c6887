using System.CommandLine;
using Kindling.Cli.Commands;
using Kindling.Distributed;

namespace Kindling.Cli.Launch;

/// <summary>The flags that make a command one worker of several.</summary>
internal sealed class WorkerFlags
{
    private readonly Option<int?> _workers =
        Flags.Number(
            "--workers", "Train in N processes, each with a share of the rows and any GPU of its own.", least: 1);
    private readonly Option<string> _rendezvous = new("--rendezvous")
    {
        Description = "Run as one worker under mpirun, srun or Kubernetes, and meet the others at rank 0's address.",
        HelpName = "HOST:PORT",
    };
    private readonly Option<int?> _timeout =
        Flags.Number("--timeout", "The seconds that workers wait for one to join, answer or catch up.", least: 1);

    public IEnumerable<Option> All => [_workers, _rendezvous, _timeout];

    /// <summary>Joins the job, or gives null if this process is to train alone.</summary>
    public Job? Join(ParseResult parsed, string?[] inputs, CancellationToken cancellationToken)
    {
        int? workers = parsed.GetValue(_workers);
        Placement? placement = parsed.GetValue(_rendezvous) is { } address ? Placement.Find(address, workers) : null;
        if (placement is null)
        {
            Placement.RefuseSeveral();
            if (workers is null or 1)
            {
                return null;
            }
        }

        if (inputs.OfType<string>().FirstOrDefault(IsStream) is { } stream)
        {
            throw new UsageException(
                $"{stream}: every worker reads the data, so it must be a file with rows, not a pipe.");
        }

        JobTimeouts timeouts = parsed.GetValue(_timeout) is int seconds && TimeSpan.FromSeconds(seconds) is var limit
            ? new() { Join = limit, Silence = limit, Stall = limit }
            : new();
        return new Job(
            placement, workers ?? 0, [.. parsed.Tokens.Select(token => token.Value)], timeouts, cancellationToken);
    }

    private static bool IsStream(string path) => path == "-" || (File.Exists(path)
        && (File.ResolveLinkTarget(path, returnFinalTarget: true) ?? new FileInfo(path))
            is not FileInfo { Exists: true, Length: > 0 });
}
