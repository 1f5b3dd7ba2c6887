using Microsoft.Extensions.Logging;

namespace Kindling.Spark.Connect;

/// <summary>How a <see cref="SparkSession"/> waits and reports.</summary>
public sealed class SparkSessionOptions
{
    /// <summary>Told of each change in an action's tasks, on the thread that called the action.</summary>
    public IProgress<SparkProgress>? Progress { get; init; }

    /// <summary>Where warnings, retries and the progress of tuning go.</summary>
    public ILogger? Logger { get; init; }

    /// <summary>
    /// How long a fit or an evaluation may have no task running before it is stopped. Spark itself just waits when
    /// there are more workers than slots. The default is one minute, and <see cref="TimeSpan.MaxValue"/> never stops.
    /// </summary>
    public TimeSpan SchedulingTimeout { get; init => field = Limit(value); } = TimeSpan.FromMinutes(1);

    /// <summary>How long to keep trying after the connection is lost. The default is two minutes.</summary>
    public TimeSpan RetryTimeout { get; init => field = Limit(value); } = TimeSpan.FromMinutes(2);

    /// <summary>
    /// The executors' Python, such as <c>3.11</c>. If it is null, the first fit or transform finds it out from one
    /// small job, which shows as failed in Spark's pages.
    /// </summary>
    public string? PythonVersion { get; init; }

    internal TimeProvider Clock { get; init; } = TimeProvider.System;

    internal IReadOnlyList<string> ApplicationFolders { get; init; } = WorkerArchive.ApplicationFolders();

    private static TimeSpan Limit(TimeSpan value)
    {
        if (value == Timeout.InfiniteTimeSpan)
        {
            return TimeSpan.MaxValue;
        }

        ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.Zero);
        return value;
    }
}
