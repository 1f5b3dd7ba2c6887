using System.Net;
using Kindling.Cli.Commands;

namespace Kindling.Cli.Launch;

/// <summary>This process's place in a job that a launcher has started, from the launcher's variables.</summary>
internal sealed record Placement(int Rank, int Count, string Host, int Port)
{
    public const string RankVariable = "KINDLING_RANK";
    public const string SecretVariable = "KINDLING_SECRET";

    // The first that is set counts, so mpirun inside a Slurm allocation or a pod takes its own ranks.
    private static readonly (string Rank, string? Count)[] Launchers =
    [
        (RankVariable, null),
        ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),
        ("PMI_RANK", "PMI_SIZE"),
        ("MV2_COMM_WORLD_RANK", "MV2_COMM_WORLD_SIZE"),
        ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),
        ("JOB_COMPLETION_INDEX", null),
    ];

    public static Placement Find(string rendezvous, int? workers)
    {
        int colon = rendezvous.LastIndexOf(':');
        if (colon < 1
            || Flags.WholeNumber(rendezvous[(colon + 1)..]) is not (> 0 and <= IPEndPoint.MaxPort and int port))
        {
            throw new UsageException($"--rendezvous needs HOST:PORT, not '{rendezvous}'.");
        }

        (string? rankVariable, string? countVariable) = Array.Find(Launchers, names => Read(names.Rank) is not null);
        int rank = Read(rankVariable) ?? throw new UsageException(
            $"--rendezvous needs a rank; run this under mpirun, srun or Kubernetes, or set {RankVariable}.");
        int count = Read(countVariable) ?? workers
            ?? throw new UsageException(
                $"{rankVariable} gives the rank, but not the number of workers; add --workers N.");
        if (workers is not null && workers != count)
        {
            throw new UsageException($"--workers is {workers}, but the launcher has started {count}.");
        }

        return rank < count
            ? new Placement(rank, count, rendezvous[..colon].Trim('[', ']'), port)
            : throw new UsageException(
                $"{rankVariable} is {rank}, but the ranks of {count} workers end at {count - 1}.");
    }

    /// <summary>Without a rendezvous, each of a launcher's processes would train alone into the same file.</summary>
    public static void RefuseSeveral()
    {
        if (Launchers.Select(names => names.Count).FirstOrDefault(count => Read(count) is not null) is { } variable
            && Read(variable) is > 1 and int count)
        {
            throw new UsageException(
                $"the launcher has started {count} processes; add --rendezvous HOST:PORT to train one model, "
                + $"or unset {variable} to train apart.");
        }
    }

    public static string Secret() => Environment.GetEnvironmentVariable(SecretVariable) is { Length: > 0 } secret
        ? secret
        : throw new UsageException($"--rendezvous needs {SecretVariable}: the same random text for every worker.");

    private static int? Read(string? variable) =>
        variable is null || Environment.GetEnvironmentVariable(variable) is not { Length: > 0 } text ? null
        : Flags.WholeNumber(text)
            ?? throw new UsageException($"{variable} is '{text}', but it must be a whole number.");
}
