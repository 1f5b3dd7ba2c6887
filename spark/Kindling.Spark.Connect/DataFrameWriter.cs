using Kindling.Spark.Connect.Protocol;

namespace Kindling.Spark.Connect;

/// <summary>Writes a frame as a folder of files, at a path that the cluster can see.</summary>
public sealed class DataFrameWriter
{
    private readonly Connection _connection;
    private readonly WriteOperation _write;

    internal DataFrameWriter(Connection connection, Relation rows)
    {
        _connection = connection;
        _write = new WriteOperation { Input = rows, Mode = WriteOperation.Types.Mode.ErrorIfExists };
    }

    /// <summary>Says what to do if the folder exists. The default is to fail.</summary>
    public DataFrameWriter Mode(SaveMode mode)
    {
        _write.Mode = mode switch
        {
            SaveMode.ErrorIfExists => WriteOperation.Types.Mode.ErrorIfExists,
            SaveMode.Overwrite => WriteOperation.Types.Mode.Overwrite,
            SaveMode.Append => WriteOperation.Types.Mode.Append,
            SaveMode.Ignore => WriteOperation.Types.Mode.Ignore,
            _ => throw new ArgumentOutOfRangeException(nameof(mode), mode, "There is no such mode."),
        };
        return this;
    }

    /// <summary>Sets one of Spark's options for the format, such as <c>compression</c>.</summary>
    public DataFrameWriter Option(string name, string value)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        ArgumentNullException.ThrowIfNull(value);
        _write.Options[name] = value;
        return this;
    }

    /// <summary>Sets one of Spark's options for the format, such as <c>header</c>.</summary>
    public DataFrameWriter Option(string name, bool value) => Option(name, value ? "true" : "false");

    /// <summary>Writes CSV, which cannot hold a vector or an array.</summary>
    public void Csv(string path, CancellationToken cancellationToken = default) => Save("csv", path, cancellationToken);

    /// <summary>Writes Parquet.</summary>
    public void Parquet(string path, CancellationToken cancellationToken = default) =>
        Save("parquet", path, cancellationToken);

    /// <summary>Writes ORC.</summary>
    public void Orc(string path, CancellationToken cancellationToken = default) => Save("orc", path, cancellationToken);

    /// <summary>Writes JSON, an object a line.</summary>
    public void Json(string path, CancellationToken cancellationToken = default) =>
        Save("json", path, cancellationToken);

    /// <summary>Writes any format that the cluster has, such as <c>delta</c>.</summary>
    public void Save(string format, string path, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(format);
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        (_write.Source, _write.Path) = (format, path);
        _connection.Run(new Command { Write = _write }, cancellationToken);
    }
}
