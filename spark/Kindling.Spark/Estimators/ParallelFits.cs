using System.Runtime.ExceptionServices;

namespace Kindling.Spark;

/// <summary>Runs fits that do not depend on each other.</summary>
internal static class ParallelFits
{
    /// <summary>The first failure cancels the other fits, and is the one that the caller sees.</summary>
    public static void Run(
        int count, int parallelism, CancellationToken cancellationToken, Action<int, CancellationToken> fit)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        ExceptionDispatchInfo? failure = null;
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = parallelism }, index =>
        {
            try
            {
                stop.Token.ThrowIfCancellationRequested();
                fit(index, stop.Token);
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
                stop.Cancel();
            }
        });
        cancellationToken.ThrowIfCancellationRequested();
        failure?.Throw();
    }
}
