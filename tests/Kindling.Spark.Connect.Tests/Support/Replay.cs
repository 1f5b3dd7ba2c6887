using Google.Protobuf;
using Kindling.Spark.Connect.Protocol;

namespace Kindling.Spark.Connect.Tests;

/// <summary>
/// A session with a server that plays one recording. Each recorded call must be made, in order. The only others
/// allowed are those that open, prepare and close any session, which are answered from their own recordings.
/// </summary>
internal sealed class Replay : IDisposable
{
    private static readonly Exchange[] Routine =
        [.. Exchange.Read("cluster_facts"), Exchange.Read("save_and_load").Last()];

    private readonly Queue<Exchange> _expected;
    private readonly Dictionary<string, string> _recordedIds = [];
    private readonly StandInApplication _application = new();
    private readonly LoopbackServer _server;

    public Replay(string recording, Action<SparkProgress>? onProgress = null, TimeProvider? clock = null)
    {
        Recording = Exchange.Read(recording);
        _expected = new Queue<Exchange>(Recording);
        _server = new LoopbackServer(Answer);
        Spark = SparkSession.Connect(_server.Address, new SparkSessionOptions
        {
            ApplicationFolders = [_application.Folder],
            Progress = new Observer(onProgress),
            Clock = clock ?? TimeProvider.System,
            SchedulingTimeout = clock is null ? TimeSpan.MaxValue : TimeSpan.FromSeconds(24),
        });
    }

    public IReadOnlyList<Exchange> Recording { get; }

    public SparkSession Spark { get; }

    /// <summary>Closes the session, and checks that the whole recording has been played.</summary>
    public void Finish()
    {
        Spark.Dispose();
        Assert.Empty(_expected.Select(exchange => $"{exchange.Method} {exchange.Requests[0]}"));
    }

    public void Dispose()
    {
        Spark.Dispose();
        _application.Dispose();
        _server.Dispose();
    }

    private static string? Id(IMessage request, string name) =>
        (string?)request.Descriptor.FindFieldByName(name)?.Accessor.GetValue(request);

    private async Task Answer(ServerCall call)
    {
        Exchange? exchange = Find(call);
        if (exchange is null)
        {
            await call.Send(Upload.Receive(call).Receipt);
            return;
        }

        foreach (byte[] response in exchange.Responses)
        {
            await call.Send(response);
        }

        if (exchange.Error is { } error)
        {
            await (exchange.IsInterrupted ? call.Hang() : call.Fail(error));
        }
    }

    /// <returns>Null for an upload that is not in the recording.</returns>
    private Exchange? Find(ServerCall call)
    {
        lock (_expected)
        {
            Assert.All(call.Requests, request => Assert.True(Guid.TryParse(Id(request, "session_id"), out _)));
            if (_expected.TryPeek(out Exchange? next) && Matches(call, next))
            {
                return _expected.Dequeue();
            }

            Exchange? routine = Routine.FirstOrDefault(exchange => Matches(call, exchange));
            Assert.True(
                routine is not null || call.Method == "AddArtifacts",
                $"Sent {call.Method} {Equivalence.Canonical(call.Requests[0])}\n" +
                $"Next {next?.Method} {(next is null ? null : Equivalence.Canonical(next.Requests[0]))}");
            return routine;
        }
    }

    private bool Matches(ServerCall call, Exchange exchange)
    {
        IEnumerable<IMessage> expected = exchange.Requests.Select(Equivalence.Canonical);
        if (call.Method != exchange.Method || !call.Requests.Select(Equivalence.Canonical).SequenceEqual(expected))
        {
            return false;
        }

        // Each run has an id of its own, which later calls about that run must repeat.
        string? ours = Id(call.Requests[0], "operation_id");
        string? recorded = Id(exchange.Requests[0], "operation_id");
        return call.Requests[0] is ExecutePlanRequest
            ? Guid.TryParse(ours, out _) && _recordedIds.TryAdd(ours, recorded!)
            : ours is null || _recordedIds.GetValueOrDefault(ours) == recorded;
    }
}
