using System.Text;
using System.Text.RegularExpressions;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Google.Protobuf;
using Kindling.Spark.Connect.Protocol;
using Microsoft.Extensions.Logging;

namespace Kindling.Spark.Connect;

/// <summary>A session on a Spark Connect server, of Spark 4.1 or later. Several threads may use it at once.</summary>
public sealed partial class SparkSession : Session, IDisposable
{
    private static readonly Version OldestSpark = new(4, 1);

    private SparkSession(Connection connection, string version)
    {
        Connection = connection;
        Cluster = new Cluster(connection);
        Version = version;
    }

    /// <summary>The server's version of Spark.</summary>
    public string Version { get; }

    internal Connection Connection { get; }

    internal Cluster Cluster { get; }

    internal override ILogger? Logger => Connection.Options.Logger;

    /// <summary>Opens a session.</summary>
    /// <param name="connectionString">
    /// <c>sc://host:port</c>, with any of Spark's parameters: <c>sc://host:443/;use_ssl=true;token=…</c>. A token
    /// turns TLS on, unless the host is this machine. <c>SPARK_CONNECT_AUTHENTICATE_TOKEN</c> may give it instead.
    /// </param>
    /// <param name="options">How the session waits and reports.</param>
    /// <param name="cancellationToken">Stops waiting for the server.</param>
    /// <exception cref="ArgumentException">The connection string is wrong.</exception>
    /// <exception cref="SparkException">The server cannot be reached, refuses the token, or is too old.</exception>
    public static SparkSession Connect(
        string connectionString, SparkSessionOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(connectionString);
        var endpoint = new Endpoint(connectionString, Environment.GetEnvironmentVariable(Endpoint.TokenVariable));
        var connection = new Connection(endpoint, options ?? new SparkSessionOptions());
        try
        {
            string version = connection.Version(cancellationToken);
            return System.Version.TryParse(ReleasePattern().Match(version).Value, out Version? release)
                && release < OldestSpark
                ? throw new SparkException(
                    $"{endpoint} runs Spark {version}, and Kindling needs {OldestSpark} or later.")
                : new SparkSession(connection, version);
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>Starts to read files, at paths that the cluster can see.</summary>
    public DataFrameReader Read() => new(this);

    /// <summary>A table or a view, by its name in SQL.</summary>
    public DataFrame Table(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return new DataFrame(this, new() { Read = new() { NamedTable = new() { UnparsedIdentifier = name } } });
    }

    /// <summary>The result of SQL. A query runs when its rows are needed, and a command runs now.</summary>
    public DataFrame Sql(string statement, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(statement);
        Relation relation = Relation.FromSql(statement);
        if (QueryPattern().IsMatch(statement))
        {
            return new DataFrame(this, relation);
        }

        // Spark runs a command and answers with its rows, or answers with the query itself.
        IReadOnlyList<ExecutePlanResponse> results =
            Connection.Run(new Command { Sql = new() { Input = relation } }, cancellationToken);
        return new DataFrame(
            this, results.Select(each => each.SqlCommandResult?.Relation).OfType<Relation>().FirstOrDefault(relation));
    }

    /// <summary>Ends the session, and with it its jobs, views and uploads, unless <c>session_id</c> named it.</summary>
    public void Dispose() => Connection.Dispose();

    /// <summary>The server's address, without any parameter.</summary>
    public override string ToString() => Connection.Endpoint.ToString();

    // Arrow's framing and the rest of the request take under a kibibyte.
    internal override void CheckText(string folder, string line) =>
        Connection.CheckSize(new[] { folder, line, Connection.User.UserId }.Sum(Encoding.UTF8.GetByteCount) + 1024L);

    internal override void WriteText(string folder, string line, bool overwrite, CancellationToken cancellationToken)
    {
        var text = new Relation { LocalRelation = new() { Data = OneValue(line) } };
        try
        {
            new DataFrame(this, text.Repartitioned(1, shuffle: false)).Write()
                .Mode(overwrite ? SaveMode.Overwrite : SaveMode.ErrorIfExists)
                .Option("compression", "none")
                .Save("text", folder, cancellationToken);
        }
        catch (SparkException error) when (error.ErrorClass == "PATH_ALREADY_EXISTS")
        {
            throw new IOException($"{folder} already exists.", error);
        }
    }

    internal override IReadOnlyList<string> ReadText(string folder, CancellationToken cancellationToken)
    {
        try
        {
            DataFrame parts = Read().Option("wholetext", true).Load("text", folder);
            return [.. parts.Collect(cancellationToken).Values<string>().Where(text => !string.IsNullOrEmpty(text))];
        }
        catch (SparkException error) when (error.ErrorClass == "PATH_NOT_FOUND")
        {
            throw new DirectoryNotFoundException($"{folder} does not exist.", error);
        }
    }

    /// <summary>An Arrow stream of one row, whose one column is the text.</summary>
    private static ByteString OneValue(string text)
    {
        var schema = new Schema([new Field("value", StringType.Default, nullable: true)], null);
        using var batch = new RecordBatch(schema, [new StringArray.Builder().Append(text).Build()], 1);
        using var bytes = new MemoryStream();
        using var writer = new ArrowStreamWriter(bytes, schema);
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        return UnsafeByteOperations.UnsafeWrap(bytes.ToArray());
    }

    [GeneratedRegex(@"^[0-9]+\.[0-9]+")]
    private static partial Regex ReleasePattern();

    [GeneratedRegex(@"^[\s(]*SELECT\b", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex QueryPattern();
}
