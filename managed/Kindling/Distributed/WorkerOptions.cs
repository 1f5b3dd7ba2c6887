namespace Kindling.Distributed;

/// <summary>Where a worker finds its job, and what it asks to be there.</summary>
/// <remarks>It is not a record, so that printing it cannot reveal the secret.</remarks>
public sealed class WorkerOptions
{
    /// <summary>The name or address of the machine that runs the <see cref="Rendezvous"/>.</summary>
    public required string Host { get; init; }

    /// <summary>The rendezvous's <see cref="Rendezvous.Port"/>.</summary>
    public required int Port { get; init; }

    /// <summary>The rendezvous's <see cref="Rendezvous.Secret"/>.</summary>
    public required string Secret { get; init; }

    /// <summary>The place of this worker's rows among all, from zero. If null, it takes a free one.</summary>
    public int? Rank { get; init; }

    /// <summary>If given, the worker is refused unless the job has this many.</summary>
    public int? WorkerCount { get; init; }

    /// <summary>How long this worker waits for the rendezvous and for the others.</summary>
    public JobTimeouts Timeouts { get; init; } = new();

    /// <summary>
    /// The name or path of NCCL, which is loaded only to train on GPUs. If null, their histograms go through the host
    /// and TLS, which is slower. NCCL's own traffic is not encrypted.
    /// </summary>
    public string? NcclLibrary { get; init; } = OperatingSystem.IsLinux() ? "libnccl.so.2" : null;
}
