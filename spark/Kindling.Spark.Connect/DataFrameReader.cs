using Kindling.Spark.Connect.Protocol;

namespace Kindling.Spark.Connect;

/// <summary>Reads files into a frame. A path is a file, a folder or a pattern, as the cluster sees it.</summary>
public sealed class DataFrameReader
{
    private readonly SparkSession _session;
    private readonly DataSource _source = new();

    internal DataFrameReader(SparkSession session) => _session = session;

    /// <summary>Sets one of Spark's options for the format, such as <c>sep</c>.</summary>
    public DataFrameReader Option(string name, string value)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(value);
        _source.Options[name] = value;
        return this;
    }

    /// <summary>Sets one of Spark's options for the format, such as <c>header</c> or <c>inferSchema</c>.</summary>
    public DataFrameReader Option(string name, bool value) => Option(name, value ? "true" : "false");

    /// <summary>Gives the columns, as in <c>fare double, town string</c>, which saves a pass to infer them.</summary>
    public DataFrameReader Schema(string columns)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(columns);
        _source.Schema = columns;
        return this;
    }

    /// <summary>Reads CSV. Without a schema or <c>inferSchema</c>, every column is text.</summary>
    public DataFrame Csv(params string[] paths) => Load("csv", paths);

    /// <summary>Reads Parquet.</summary>
    public DataFrame Parquet(params string[] paths) => Load("parquet", paths);

    /// <summary>Reads ORC.</summary>
    public DataFrame Orc(params string[] paths) => Load("orc", paths);

    /// <summary>Reads JSON, an object a line.</summary>
    public DataFrame Json(params string[] paths) => Load("json", paths);

    /// <summary>Reads any format that the cluster has, such as <c>delta</c> or <c>libsvm</c>.</summary>
    public DataFrame Load(string format, params string[] paths)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(format);
        DataSource source = _source.Clone();
        source.Format = format;
        source.Paths.Add(Arguments.Some(paths));
        return new DataFrame(_session, new() { Read = new() { DataSource = source } });
    }
}
