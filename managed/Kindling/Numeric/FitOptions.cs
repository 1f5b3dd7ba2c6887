using Kindling.Distributed;
using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>Where a <see cref="NumericModel"/> is fitted. Nothing here changes the model.</summary>
public sealed record FitOptions
{
    /// <summary>The threads to use. Zero uses every processor.</summary>
    public int Threads { get; init; }

    /// <summary>Where the passes over the rows run. By default, the CPU.</summary>
    public Device Device { get; init; }

    /// <summary>
    /// Fits the rows of all this worker's job, in rank order. Every worker makes the same call with its own rows, which
    /// may be none, and gets the same model.
    /// </summary>
    public Worker? Worker { get; init; }

    /// <summary>Receives warnings.</summary>
    public ILogger? Logger { get; init; }
}
