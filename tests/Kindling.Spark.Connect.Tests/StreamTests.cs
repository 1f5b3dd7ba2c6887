using Apache.Arrow;
using Grpc.Core;
using Kindling.Spark.Connect.Protocol;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Connect.Tests;

/// <summary>What no recording has: failing networks, and servers that go away.</summary>
public sealed class StreamTests
{
    [Theory]
    [InlineData("reset")]
    [InlineData("unavailable")]
    [InlineData("disconnected")]
    public void ADroppedStreamGoesOnAfterItsLastResponse(string how)
    {
        // A reset discards what the client has not read, so the server waits to hear that it has.
        var hasRead = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        using var server = new ScriptedSpark(
            async call =>
            {
                await call.Send(Row("a", offset: 0));
                await call.Send(Running("report"));
                await hasRead.Task;
                await (how switch
                {
                    "reset" => call.Drop(),
                    "unavailable" => call.Fail("The gateway restarts.", StatusCode.Unavailable),
                    _ => call.Fail("[INVALID_CURSOR.DISCONNECTED] The cursor has been disconnected by the server."),
                });
            },
            call => call.Drop(),
            call => Finish(call, Row("b", offset: 1)));
        using SparkSession spark =
            SparkSession.Connect(server.Address, new() { Progress = new Observer(_ => hasRead.SetResult()) });

        Assert.Equal(["a", "b"], spark.Table("t").Collect().Values<string>());
        Assert.Equal(
            ["report", "report"], server.Requests<ReattachExecuteRequest>().Select(each => each.LastResponseId));
    }

    [Fact]
    public void APlanIsSentAgainOnlyIfItNeverArrived()
    {
        using var server = new ScriptedSpark(
            call => call.Drop(),
            call => call.Fail("[INVALID_HANDLE.OPERATION_NOT_FOUND] The handle is invalid."),
            call => Finish(call));
        using SparkSession spark = SparkSession.Connect(server.Address);

        spark.Table("t").Write().Mode(SaveMode.Append).Parquet("out");

        Assert.Equal(["ExecutePlan", "ReattachExecute", "ExecutePlan", "ReleaseExecute"], server.Methods);
        Assert.Single(server.Requests<ExecutePlanRequest>().Distinct());
    }

    [Fact]
    public void APlanThatSparkHasStartedAndForgottenIsNotRunTwice()
    {
        using var server = new ScriptedSpark(
            call => call.Send(Running("report")),
            call => call.Fail("[INVALID_HANDLE.OPERATION_NOT_FOUND] The handle is invalid."));
        using SparkSession spark = SparkSession.Connect(server.Address);

        SparkException error = Assert.Throws<SparkException>(() => spark.Table("t").Write().Parquet("out"));

        Assert.Equal("INVALID_HANDLE.OPERATION_NOT_FOUND", error.ErrorClass);
    }

    [Fact]
    public void RetriesEndWithTheAddressAndTheReason()
    {
        static Task Refuse(ServerCall call) => call.Fail("No healthy upstream.", StatusCode.Unavailable);
        using var server = new ScriptedSpark(Refuse, Refuse, Refuse);
        using SparkSession spark = SparkSession.Connect(
            server.Address, new() { Clock = new SteppingClock(), RetryTimeout = TimeSpan.FromSeconds(6) });

        SparkException error = Assert.Throws<SparkException>(() => spark.Table("t").Count());

        Assert.Equal($"Spark Connect at {server.Address} cannot be reached: No healthy upstream.", error.Message);
        Assert.Equal(["ExecutePlan", "ReattachExecute", "ReattachExecute", "ReleaseExecute"], server.Methods);
    }

    [Fact]
    public void AFirstCallThatFailsIsNotRetried()
    {
        int calls = 0;
        using var server = new LoopbackServer(call =>
        {
            Interlocked.Increment(ref calls);
            return call.Drop();
        });

        SparkException error = Assert.Throws<SparkException>(() => SparkSession.Connect(server.Address));

        Assert.StartsWith($"Spark Connect at {server.Address} cannot be reached: ", error.Message);
        Assert.Equal(1, calls);
    }

    [Fact]
    public void ADroppedUploadIsSentAgain()
    {
        byte[] content = [.. Enumerable.Range(0, 100_000).Select(index => (byte)(index % 251))];
        Upload? received = null;
        using var server = new ScriptedSpark(
            call => call.Drop(),
            call => call.Send((received = Upload.Receive(call)).Receipt),
            call => call.Send(new AddArtifactsResponse { Artifacts = { new ArtifactSummary { Name = "files/b" } } }));
        using SparkSession spark = SparkSession.Connect(server.Address);

        spark.Connection.Upload("files/a", content, default);
        SparkException error =
            Assert.Throws<SparkException>(() => spark.Connection.Upload("files/b", content, default));

        Assert.Equal(content, received?.Content);
        Assert.Equal("The upload of files/b reached Spark damaged.", error.Message);
    }

    [Fact]
    public void LostRowsAndALostSessionAreErrors()
    {
        using var server = new ScriptedSpark(
            call => Finish(call, Row("b", offset: 1)),
            call => Finish(call, new ExecutePlanResponse { ServerSideSessionId = "second session" }));
        using SparkSession spark = SparkSession.Connect(server.Address);

        Assert.Contains("after 0 rows", Assert.Throws<SparkException>(() => spark.Table("t").Collect()).Message);
        Assert.Contains("has restarted", Assert.Throws<SparkException>(() => spark.Table("t").Collect()).Message);
    }

    [Fact]
    public void CancellingASilentJobInterruptsIt()
    {
        using var cancellation = new CancellationTokenSource();
        using var server = new ScriptedSpark(async call =>
        {
            await cancellation.CancelAsync();
            await call.Hang();
        });
        using SparkSession spark = SparkSession.Connect(server.Address);

        Assert.Throws<OperationCanceledException>(() => spark.Table("t").Collect(cancellation.Token));

        Assert.Equal(["ExecutePlan", "Interrupt", "ReleaseExecute"], server.Methods);
    }

    [Fact]
    public void AResponseMayPassGrpcsUsualLimitButARequestMayNotPassSparks()
    {
        string large = new('x', 5 << 20);
        using var server = new ScriptedSpark(call => Finish(call, Row(large, offset: 0)));
        using SparkSession spark = SparkSession.Connect($"{server.Address}/;grpc_max_message_size=1000000");

        Assert.Equal([large], spark.ReadText("model", default));
        SparkException error = Assert.Throws<SparkException>(() => spark.WriteText("model", large, true, default));
        Assert.Contains("maxInboundMessageSize", error.Message);
    }

    [Fact]
    public void NothingIsPostedToTheCallersSynchronisationContext()
    {
        using var server = new ScriptedSpark(
            call => call.Drop(),
            call => Finish(call, Row("a", offset: 0)),
            call => call.Send(Upload.Receive(call).Receipt));
        SynchronizationContext? original = SynchronizationContext.Current;
        var context = new CountingContext();
        SynchronizationContext.SetSynchronizationContext(context);
        try
        {
            using SparkSession spark = SparkSession.Connect(server.Address);
            Assert.Single(spark.Table("t").Collect());
            spark.Connection.Upload("files/a", new byte[3 << 20], default);
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(original);
        }

        Assert.Equal(0, context.Posts);
    }

    [Theory]
    [InlineData("3.11")]
    [InlineData(null)]
    public void ABusyClusterIsNotSaidToHaveNoCores(string? python)
    {
        ExecutePlanResponse idle = new() { ResponseId = "idle", ExecutionProgress = new() };
        Task Wait(ServerCall call) => Finish(call, idle, idle);
        using var application = new StandInApplication();
        using var server = new ScriptedSpark([.. ScriptedSpark.Deployment, Wait, Wait]);
        using SparkSession spark = SparkSession.Connect(server.Address, new SparkSessionOptions
        {
            ApplicationFolders = [application.Folder],
            PythonVersion = python,
            Clock = new SteppingClock(),
            SchedulingTimeout = TimeSpan.FromSeconds(2),
        });
        var job = new JointJob(new ClassesTask("y"), ["y"]) { Workers = 2 };

        SparkException error = Assert.Throws<SparkException>(() => spark.Table("t").RunTogether(job, default));

        Assert.Matches(@"in 2 s\. No core came free.*SchedulingTimeout\.$", error.Message);
    }

    private static ExecutePlanResponse Running(string id) =>
        new() { ResponseId = id, ExecutionProgress = new() { NumInflightTasks = 1 } };

    private static ExecutePlanResponse Row(string value, long offset)
    {
        ExecutePlanResponse response = ScriptedSpark.Rows(
            new RecordBatch.Builder().Append("value", true, new StringArray.Builder().Append(value).Build()).Build());
        (response.ResponseId, response.ArrowBatch.StartOffset) = ($"row {offset}", offset);
        return response;
    }

    private static async Task Finish(ServerCall call, params ExecutePlanResponse[] responses)
    {
        foreach (ExecutePlanResponse response in responses.Append(ScriptedSpark.Complete))
        {
            await call.Send(response);
        }
    }

    /// <summary>A window's context would run nothing that is posted to it while a call blocks its thread.</summary>
    private sealed class CountingContext : SynchronizationContext
    {
        private int _posts;

        public int Posts => _posts;

        public override void Post(SendOrPostCallback callback, object? state)
        {
            Interlocked.Increment(ref _posts);
            base.Post(callback, state);
        }
    }
}
