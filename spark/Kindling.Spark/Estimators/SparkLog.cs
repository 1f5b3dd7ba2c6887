using Microsoft.Extensions.Logging;

namespace Kindling.Spark;

/// <summary>Everything that the estimators log.</summary>
internal static partial class SparkLog
{
    [LoggerMessage(100, LogLevel.Warning, "{Warning}")]
    public static partial void WorkerWarned(this ILogger logger, string warning);

    [LoggerMessage(101, LogLevel.Information, "The candidate ({Map}) scores {Score} on fold {Fold} of {Folds}.")]
    public static partial void Tried(this ILogger logger, ParamMap map, double score, int fold, int folds);
}
