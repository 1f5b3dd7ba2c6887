using Grpc.Core;

namespace Kindling.Spark.Connect;

/// <summary>Decides, for one run of failures, whether to try again, and waits longer each time.</summary>
internal sealed class Retries(Connection connection)
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);
    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(5);

    private long? _firstFailure;
    private TimeSpan _pause = FirstPause;

    /// <summary>Notes that Spark has answered, so that the next failure starts a new run.</summary>
    public void Reset() => (_firstFailure, _pause) = (null, FirstPause);

    /// <summary>Returns when the call should be tried again. Otherwise it throws what the caller should see.</summary>
    public void WaitOrThrow(RpcException error, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        (Endpoint endpoint, SparkSessionOptions options) = (connection.Endpoint, connection.Options);

        // The gRPC exception is never kept as the inner one: its message is the server's text, unredacted.
        string detail = endpoint.Redact(error.Status.DebugException?.GetBaseException().Message ?? error.Status.Detail);
        if (!IsLostConnection(error.Status))
        {
            throw SparkException.FromReport(error.StatusCode is StatusCode.Internal or StatusCode.Unknown
                ? detail
                : $"Spark at {endpoint} answered {error.StatusCode}: {detail}");
        }

        _firstFailure ??= options.Clock.GetTimestamp();
        if (!connection.HasAnswered || options.Clock.GetElapsedTime(_firstFailure.Value) >= options.RetryTimeout)
        {
            throw new SparkException($"Spark Connect at {endpoint} cannot be reached: {detail}");
        }

        options.Logger?.Retrying(endpoint.ToString(), detail);
        cancellationToken.WaitHandle.WaitOne(_pause);
        cancellationToken.ThrowIfCancellationRequested();
        _pause = _pause * 2 < LongestPause ? _pause * 2 : LongestPause;
    }

    // A status with an exception was made on this side, from a reset stream or a broken socket.
    private static bool IsLostConnection(Status status) =>
        status.StatusCode == StatusCode.Unavailable
        || status.DebugException is IOException or HttpRequestException or OperationCanceledException
        || status.Detail.StartsWith("[INVALID_CURSOR.DISCONNECTED]", StringComparison.Ordinal);
}
