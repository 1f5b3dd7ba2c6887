using Apache.Arrow;
using Microsoft.Extensions.Logging;
using Microsoft.Spark.Interop.Ipc;
using Microsoft.Spark.Sql;

namespace Kindling.Spark.DotNet;

/// <summary>A session of Microsoft.Spark's.</summary>
internal sealed class BridgeSession(SparkSession spark, ILogger? logger) : Session
{
    public SparkSession Spark { get; } = spark ?? throw new ArgumentNullException(nameof(spark));

    /// <summary>The cores of a task that has no profile of its own.</summary>
    public int TaskCores => int.TryParse(Setting("spark.task.cpus"), out int cores) ? cores : 1;

    internal override ILogger? Logger => logger;

    /// <summary>Microsoft.Spark's worker has its own Apache.Arrow, and cannot load the types of a newer one.</summary>
    public static void CheckArrow()
    {
        Version own = typeof(RecordBatch).Assembly.GetName().Version!;
        Version? workers = typeof(SparkSession).Assembly.GetReferencedAssemblies()
            .FirstOrDefault(assembly => assembly.Name == "Apache.Arrow")?.Version;
        if (workers is not null && own > workers)
        {
            throw new SparkException(
                $"This program loads Apache.Arrow {own}, but Microsoft.Spark's worker has {workers}, so vector UDFs "
                + "would fail. Remove the package that brings in the newer one.");
        }
    }

    public string? Setting(string key) =>
        Spark.SparkContext.GetConf().Get(key, "") is { Length: > 0 } text ? text : null;

    /// <summary>Wraps a data set that the JVM made, by way of a view. Dropping it uncaches only that plan.</summary>
    public DataFrame Adopt(JvmObjectReference dataSet)
    {
        string view = Bridge.NewName();
        dataSet.Invoke("createOrReplaceTempView", view);
        DataFrame frame = Spark.Table(view);
        Spark.Catalog.DropTempView(view);
        return frame;
    }

    internal override void WriteText(string folder, string line, bool overwrite, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        try
        {
            Bridge.Explained(() =>
            {
                Spark.CreateDataFrame([line]).Coalesce(1).Write()
                    .Mode(overwrite ? SaveMode.Overwrite : SaveMode.ErrorIfExists)
                    .Option("compression", "none")
                    .Text(folder);
                return folder;
            });
        }
        catch (SparkException error) when (error.ErrorClass == "PATH_ALREADY_EXISTS")
        {
            throw new IOException($"{folder} already exists.", error);
        }
    }

    internal override IReadOnlyList<string> ReadText(string folder, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        try
        {
            return Bridge.Explained(() => Spark.Read().Option("wholetext", true).Text(folder).Collect()
                .Select(row => row.GetAs<string>(0)).Where(text => !string.IsNullOrEmpty(text)).ToList());
        }
        catch (SparkException error) when (error.ErrorClass == "PATH_NOT_FOUND")
        {
            throw new DirectoryNotFoundException($"{folder} does not exist.", error);
        }
    }
}
