namespace Kindling.Spark.Connect;

/// <summary>How far Spark is with one action, over all the stages that it has planned so far.</summary>
public sealed record SparkProgress
{
    internal SparkProgress(long completedTasks, long runningTasks, long totalTasks, long bytesRead) =>
        (CompletedTasks, RunningTasks, TotalTasks, BytesRead) = (completedTasks, runningTasks, totalTasks, bytesRead);

    /// <summary>The tasks that have ended.</summary>
    public long CompletedTasks { get; }

    /// <summary>The tasks that are running now. While a model trains, these are its workers.</summary>
    public long RunningTasks { get; }

    /// <summary>All tasks, with those of stages that Spark will skip.</summary>
    public long TotalTasks { get; }

    /// <summary>The bytes read from storage.</summary>
    public long BytesRead { get; }
}
