using Microsoft.Extensions.Logging;

namespace Kindling.Spark.Connect;

/// <summary>Everything that the client logs.</summary>
internal static partial class ConnectLog
{
    [LoggerMessage(201, LogLevel.Warning, "Lost the connection to {Address}, and will try again: {Reason}")]
    public static partial void Retrying(this ILogger logger, string address, string reason);

    [LoggerMessage(202, LogLevel.Debug, "Uploading {Name}, of {Bytes} bytes.")]
    public static partial void Uploading(this ILogger logger, string name, int bytes);

    [LoggerMessage(203, LogLevel.Debug, "Spark was not told that a job or a session is over: {Reason}")]
    public static partial void NotReleased(this ILogger logger, string reason);
}
