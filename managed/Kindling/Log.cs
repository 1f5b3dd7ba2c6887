using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>Everything that the library logs.</summary>
internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Warning, "The parameter {Name}={Value} is ignored: {Reason}.")]
    public static partial void IgnoredParameter(this ILogger logger, string name, string value, string reason);

    [LoggerMessage(
        3,
        LogLevel.Warning,
        "Column '{Column}' has categories that training never saw, such as '{Category}'. They count as missing.")]
    public static partial void UnseenCategory(this ILogger logger, string column, string category);

    [LoggerMessage(20, LogLevel.Warning, "Training goes on, but the checkpoint {Path} was not saved. {Cause}")]
    public static partial void CheckpointFailed(this ILogger logger, string path, string cause);

    [LoggerMessage(
        21,
        LogLevel.Warning,
        "On held-out rows the model's {Metric} is no better than a constant's. Either the features say too little of "
        + "the label, or a few extreme labels decide the score.")]
    public static partial void NoBetterThanAConstant(this ILogger logger, string metric);

    [LoggerMessage(4, LogLevel.Debug, "Round {Round}: {Set} {Metric} is {Value}.")]
    public static partial void Scored(this ILogger logger, int round, string set, string metric, double value);

    [LoggerMessage(5, LogLevel.Information, "Stopped early after round {Round}. The best round is {BestRound}.")]
    public static partial void StoppedEarly(this ILogger logger, int round, int bestRound);

    [LoggerMessage(6, LogLevel.Warning, "k is {K}, but the data has only {Found} distinct rows, so as many clusters.")]
    public static partial void FewerClusters(this ILogger logger, int k, int found);

    [LoggerMessage(7, LogLevel.Warning, "The fit had not converged after {Iterations} iterations. Raise maxIter.")]
    public static partial void NotConverged(this ILogger logger, int iterations);

    [LoggerMessage(
        9,
        LogLevel.Information,
        "Column '{Column}' only identifies its rows, so it is left out. To train on it, list it as a feature.")]
    public static partial void LeftOutIdentifier(this ILogger logger, string column);
}
