using Grpc.Core;
using Kindling.Spark.Connect.Protocol;
using Microsoft.Extensions.Logging;

namespace Kindling.Spark.Connect.Tests;

public sealed class ConnectionTests
{
    private const string Secret = "s3cret";

    // These are only parsed. Nothing connects to them.
    [Theory]
    [InlineData("sc://spark.example", "http://spark.example:15002/")]
    [InlineData("sc://spark.example:443/;use_ssl=true", "https://spark.example/")]
    [InlineData("sc://spark.example:80/;token=s3cret", "https://spark.example:80/")]
    [InlineData("sc://localhost.example/;token=s3cret", "https://localhost.example:15002/")]
    [InlineData("sc://localhost:1;token=s3cret;", "http://localhost:1/")]
    [InlineData("sc://[::1]/;token=s3cret;use_ssl=false", "http://[::1]:15002/")]
    [InlineData("sc://127.0.0.1/;token=s3cret;use_ssl=TRUE", "https://127.0.0.1:15002/")]
    [InlineData("sc://spark.example/;Token=s3cret", "https://spark.example:15002/")]
    [InlineData("sc://spark.example/;Authorization=Basic%20s3cret", "https://spark.example:15002/")]
    [InlineData("sc://spark.example/;x-api-key=s3cret", "https://spark.example:15002/")]
    [InlineData("sc://spark.example/;Proxy-Authorization=Basic%20s3cret", "https://spark.example:15002/")]
    [InlineData("sc://spark.example/;x-cluster=7", "https://spark.example:15002/")]
    [InlineData("sc://localhost/;x-api-key=s3cret", "http://localhost:15002/")]
    [InlineData("sc://spark.example/;user_id=ada;user_agent=app", "http://spark.example:15002/")]
    public void ATokenOrHeaderTurnsTlsOnExceptToThisMachine(string text, string address)
    {
        var endpoint = new Endpoint(text);

        Assert.Equal(address, endpoint.Address.AbsoluteUri);
        Assert.DoesNotContain(Secret, endpoint.ToString());
        Assert.Equal(text.Contains(Secret, StringComparison.Ordinal), endpoint.Redact(Secret) != Secret);
    }

    [Theory]
    [InlineData("sc://spark.example/;use_ssl=false;token=s3cret", "only over TLS")]
    [InlineData("sc://spark.example/;use_ssl=false;x-api-key=s3cret", "only over TLS")]
    [InlineData("https://spark.example/;token=s3cret", "must look like")]
    [InlineData("sc://spark.example/path/;token=s3cret", "must look like")]
    [InlineData("sc://spark.example/?token=s3cret", "must look like")]
    [InlineData("sc://me:s3cret@spark.example", "must look like")]
    [InlineData("sc://spark.example:70000/;token=s3cret", "must look like")]
    [InlineData("sc://spark.example/;s3cret", "not name=value")]
    [InlineData("sc://spark.example/;use_ssl=true,token=s3cret", "true or false for use_ssl")]
    [InlineData("sc://spark.example/;session_id=s3cret", "not a UUID")]
    [InlineData("sc://spark.example/;grpc_max_message_size=s3cret", "whole number")]
    [InlineData("sc://spark.example/;token=s3cret%0A", "a header cannot hold")]
    public void AWrongConnectionStringIsRefusedWithoutBeingRepeated(string text, string problem)
    {
        ArgumentException error = Assert.Throws<ArgumentException>(() => new Endpoint(text));

        Assert.Contains(problem, error.Message);
        Assert.DoesNotContain(Secret, error.ToString());
    }

    [Fact]
    public void OtherParametersBecomeHeaders()
    {
        var endpoint = new Endpoint("sc://spark.example/;user_id=ada;X-Cluster=a%3Bb=", defaultToken: Secret);

        Assert.Equal(("ada", "https"), (endpoint.UserId, endpoint.Address.Scheme));
        Assert.Equal(
            ["authorization: Bearer s3cret", "x-cluster: a;b="],
            endpoint.Headers.Select(header => $"{header.Key}: {header.Value}").Order());
    }

    [Fact]
    public void TheTokenGoesWithEveryCallAndIntoNoLogOrError()
    {
        using var server = new ScriptedSpark(
            call => call.Fail($"Cannot check {call.Header("authorization")}.", StatusCode.Unavailable),
            call => call.Fail($"{call.Header("authorization")} has expired.", StatusCode.Unauthenticated));
        var log = new ListLogger();
        SparkSession spark = SparkSession.Connect($"{server.Address}/;token={Secret}", new() { Logger = log });

        SparkException error = Assert.Throws<SparkException>(() => spark.Table("t").Count());
        spark.Dispose();

        Assert.Equal(["ExecutePlan", "ReattachExecute", "ReleaseExecute", "ReleaseSession"], server.Methods);
        Assert.All(server.Calls, call => Assert.Equal($"Bearer {Secret}", call.Authorization));
        Assert.EndsWith("answered Unauthenticated: Bearer (the token) has expired.", error.Message);
        Assert.DoesNotContain(Secret, $"{error} {spark} {Assert.Single(log)}");
    }

    [Fact]
    public void AnOldSparkIsRefusedByVersion()
    {
        using var server = new ScriptedSpark { Version = "3.5.3-vendor.1" };

        SparkException error = Assert.Throws<SparkException>(() => SparkSession.Connect(server.Address));

        Assert.EndsWith("runs Spark 3.5.3-vendor.1, and Kindling needs 4.1 or later.", error.Message);
    }

    [Fact]
    public void ASharedSessionIsLeftOpenForTheOthers()
    {
        string id = Guid.NewGuid().ToString();
        using var server = new ScriptedSpark();
        SparkSession spark = SparkSession.Connect($"{server.Address}/;session_id={id}");

        spark.Dispose();

        Assert.Throws<ObjectDisposedException>(() => spark.Table("t").Count());
        Assert.Equal(id, Assert.Single(server.Requests<AnalyzePlanRequest>()).SessionId);
        Assert.Empty(server.Methods);
    }

    private sealed class ListLogger : List<string>, ILogger
    {
        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel level, EventId id, TState state, Exception? error, Func<TState, Exception?, string> format) =>
            Add($"{format(state, error)} {error}");
    }
}
