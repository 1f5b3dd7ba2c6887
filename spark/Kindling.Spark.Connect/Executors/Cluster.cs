using System.Text.RegularExpressions;
using Kindling.Spark.Connect.Protocol;
using Kindling.Spark.Tasks;
using static System.FormattableString;

namespace Kindling.Spark.Connect;

/// <summary>Readies a session's executors for the worker. Each fact is asked for, and each file sent, once.</summary>
internal sealed partial class Cluster(Connection connection)
{
    // Spark 4.3 fails on a vector that it reads from Parquet while this is on.
    private const string ColumnarInput = "spark.sql.execution.arrow.pythonUDF.columnarInput.enabled";
    private const string CoresQuery = "SELECT max(p) + 1 FROM (SELECT spark_partition_id() p FROM range(100000))";

    private readonly Memo _memo = new();

    public ClusterSettings Settings(CancellationToken cancellationToken) => _memo.Get(
        nameof(Settings),
        () => new ClusterSettings(connection.GetSettings(ClusterSettings.Keys, cancellationToken).GetValueOrDefault),
        cancellationToken);

    /// <summary>The executors' cores, as the partitions that Spark gives a range, or null if none came free.</summary>
    public int? Cores(CancellationToken cancellationToken)
    {
        try
        {
            return connection.Collect(Relation.FromSql(CoresQuery), cancellationToken, needsSlots: true)
                .Values<int?>().Single();
        }
        catch (TimeoutException)
        {
            return null;
        }
    }

    /// <summary>The id of a task profile of one GPU and some cores.</summary>
    public int GpuProfile(int cores, CancellationToken cancellationToken) =>
        _memo.Get(Invariant($"profile of {cores}"), () => CreateProfile(cores, cancellationToken), cancellationToken);

    /// <summary>Uploads the relay and the worker, and learns how to call them.</summary>
    public Relay Deploy(bool usesGpus, CancellationToken cancellationToken) => _memo.Get(
        $"worker with GPUs: {usesGpus}",
        () =>
        {
            List<WorkerArchive> archives = WorkerArchive.Pack(connection.Options.ApplicationFolders, usesGpus);
            Upload($"pyfiles/{Relay.Module}.py", Relay.Script, cancellationToken);
            archives.ForEach(archive => Upload(archive.Name, archive.Content, cancellationToken));
            connection.SetSetting(ColumnarInput, "false", cancellationToken);
            var relay = new Relay(archives.ToDictionary(each => each.Machine, each => each.Program), "0.0");
            string python = connection.Options.PythonVersion
                ?? _memo.Get("Python", () => FindPython(relay, cancellationToken), cancellationToken);
            return relay with { PythonVersion = python };
        },
        cancellationToken);

    /// <summary>Uploads the model, if there is one, and gives the JSON of a task that knows where it is.</summary>
    public string Prepare(WorkerTask task, ReadOnlyMemory<byte> model, CancellationToken cancellationToken)
    {
        if (model.IsEmpty)
        {
            return task.ToJson();
        }

        string file = $"model-{Artifacts.Hash(model.Span)}.ubj";
        Upload($"files/{file}", model, cancellationToken);
        return (task with { ModelFile = file }).ToJson();
    }

    [GeneratedRegex(@"Python in worker has different version:? ([0-9]+\.[0-9]+)")]
    private static partial Regex PythonPattern();

    private void Upload(string name, ReadOnlyMemory<byte> content, CancellationToken cancellationToken) => _memo.Get(
        name,
        () =>
        {
            connection.Upload(name, content, cancellationToken);
            return name;
        },
        cancellationToken);

    private int CreateProfile(int cores, CancellationToken cancellationToken)
    {
        var profile = new ResourceProfile
        {
            TaskResources =
            {
                ["gpu"] = new TaskResource { Name = "gpu", Amount = 1 },
                ["cpus"] = new TaskResource { Name = "cpus", Amount = cores },
            },
        };
        return connection.Run(new Command { CreateResourceProfile = new() { Profile = profile } }, cancellationToken)
            .Single().ResourceProfileResult.ProfileId;
    }

    // No call tells the executors' Python, but the error for a function of the wrong version does.
    private string FindPython(Relay wrong, CancellationToken cancellationToken)
    {
        ScoreColumn[] outputs = [new("rawPrediction", ColumnKind.Vector), new("prediction", ColumnKind.Number)];
        Relation probe = wrong.Score(Relation.FromSql("SELECT 1 AS x"), ["x"], outputs, "{}");
        try
        {
            connection.Collect(probe, cancellationToken, needsSlots: true);
            return wrong.PythonVersion;
        }
        catch (SparkException error) when (PythonPattern().Match(error.Message) is { Success: true } match)
        {
            return match.Groups[1].Value;
        }
        catch (TimeoutException)
        {
            throw new SparkException(
                Invariant($"Spark started no task in {connection.Options.SchedulingTimeout.TotalSeconds:0} s. ") +
                ClusterSettings.NoCoreFree);
        }
    }
}
