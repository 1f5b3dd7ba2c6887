using System.Collections.Concurrent;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Google.Protobuf;
using Kindling.Spark.Connect.Protocol;

namespace Kindling.Spark.Connect.Tests;

/// <summary>A server that opens and tidies up, and answers each other call with a test's next step.</summary>
internal sealed class ScriptedSpark : IDisposable
{
    private readonly ConcurrentQueue<Func<ServerCall, Task>> _steps;
    private readonly LoopbackServer _server;

    public ScriptedSpark(params Func<ServerCall, Task>[] steps)
    {
        _steps = new(steps);
        _server = new LoopbackServer(Answer);
    }

    public string Address => _server.Address;

    public string Version { get; init; } = "4.1.0";

    public ConcurrentQueue<(string Method, IMessage Request, string? Authorization)> Calls { get; } = new();

    /// <summary>The methods called after the session was opened.</summary>
    public IEnumerable<string> Methods => Calls.Skip(1).Select(call => call.Method);

    public static ExecutePlanResponse Complete => new() { ResultComplete = new(), ResponseId = "last" };

    /// <summary>The steps before a session's first job: settings, the relay, the worker, and a setting.</summary>
    public static Func<ServerCall, Task>[] Deployment => [Configure, Accept, Accept, Configure];

    public static ExecutePlanResponse Rows(RecordBatch batch)
    {
        using var bytes = new MemoryStream();
        using var writer = new ArrowStreamWriter(bytes, batch.Schema);
        writer.WriteRecordBatch(batch);
        writer.WriteEnd();
        return new() { ArrowBatch = new() { RowCount = batch.Length, Data = ByteString.CopyFrom(bytes.ToArray()) } };
    }

    public IEnumerable<T> Requests<T>() => Calls.Select(call => call.Request).OfType<T>();

    public void Dispose() => _server.Dispose();

    private static Task Configure(ServerCall call) => call.Send(new ConfigResponse());

    private static Task Accept(ServerCall call) => call.Send(Upload.Receive(call).Receipt);

    private Task Answer(ServerCall call)
    {
        Calls.Enqueue((call.Method, call.Requests[0], call.Header("authorization")));
        return call.Requests[0] switch
        {
            AnalyzePlanRequest { SparkVersion: not null } => call.Send(new AnalyzePlanResponse
            {
                SparkVersion = new() { Version = Version },
                ServerSideSessionId = "first session",
            }),
            InterruptRequest or ReleaseExecuteRequest or ReleaseSessionRequest => call.Send(new Marker()),
            _ => _steps.TryDequeue(out Func<ServerCall, Task>? step)
                ? step(call)
                : throw new InvalidOperationException($"No step is left for {call.Method}."),
        };
    }
}
