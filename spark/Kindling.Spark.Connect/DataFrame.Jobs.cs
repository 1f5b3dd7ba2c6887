using Apache.Arrow;
using Kindling.Spark.Connect.Protocol;

namespace Kindling.Spark.Connect;

// What the estimators ask of a frame.
public sealed partial class DataFrame
{
    internal override Session Session => SparkSession;

    private Cluster Cluster => SparkSession.Cluster;

    internal override IReadOnlyList<FrameColumn> Describe(CancellationToken cancellationToken) =>
        _columns ??= Connection.Describe(_relation, cancellationToken);

    internal override byte[] RunTogether(JointJob job, CancellationToken cancellationToken)
    {
        ClusterSettings settings = Cluster.Settings(cancellationToken);
        int? gpuCores = settings.PlanStage(job.UsesGpus);
        Relay relay = Cluster.Deploy(job.UsesGpus, cancellationToken);
        string task = Cluster.Prepare(job.Task, job.Model, cancellationToken);
        int? profile = gpuCores is { } cores ? Cluster.GpuProfile(cores, cancellationToken) : null;
        string[] columns = SqlText.TaskColumns(job.Columns.Count);
        Relation stage = relay.RunTogether(Place(job, columns), columns, task, profile);
        try
        {
            return JoinParts(Connection.Collect(stage, cancellationToken, needsSlots: true));
        }
        catch (TimeoutException)
        {
            throw settings.NotStarted(
                job.Workers, Cluster.Cores(cancellationToken), Connection.Options.SchedulingTimeout, job.UsesGpus);
        }
    }

    internal override Frame Score(ScoringJob job, CancellationToken cancellationToken)
    {
        Relay relay = Cluster.Deploy(job.UsesGpus, cancellationToken);
        string task = Cluster.Prepare(job.Task, job.Model, cancellationToken);
        return Derive(relay.Score(_relation, job.Columns, job.Task.Outputs, task));
    }

    internal override Frame Take(Fold fold) => Filter(SqlText.Condition(fold));

    internal override Frame Query(string statement, CancellationToken cancellationToken)
    {
        // The view is never dropped: Spark looks it up each time that the result is used.
        (string view, string query) = SqlText.Stage(statement);
        CreateView(view, replace: false, cancellationToken);
        return SparkSession.Sql(query, cancellationToken);
    }

    private static byte[] JoinParts(List<RecordBatch> rows)
    {
        using var result = new MemoryStream();
        foreach ((_, byte[] bytes) in rows.Values<int?>(0).Zip(rows.Values<byte[]>(1)).OrderBy(part => part.First))
        {
            result.Write(bytes);
        }

        return result.ToArray();
    }

    /// <summary>The job's columns, with one partition for each worker.</summary>
    private Relation Place(JointJob job, string[] columns)
    {
        Relation renamed = _relation.Select(SqlText.Renamed(job.Columns));
        if (job.Workers is not { } workers)
        {
            return job.Group is { } group ? renamed.SortedWithinPartitions([columns[group]]) : renamed;
        }

        var placement = new RowPlacement(columns.Length, workers, job.Group);
        return renamed.Select(placement.Selection)
            .RepartitionedBy(placement.Key, workers)
            .SortedWithinPartitions(placement.SortKeys)
            .Select(columns);
    }
}
