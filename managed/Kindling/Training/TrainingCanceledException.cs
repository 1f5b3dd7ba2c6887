namespace Kindling;

/// <summary>Training was cancelled. The rounds that it finished are not lost.</summary>
public sealed class TrainingCanceledException : OperationCanceledException
{
    internal TrainingCanceledException(Booster? booster, CancellationToken token)
        : base("Training was cancelled.", token) => Booster = booster;

    /// <summary>The model so far, for the caller to dispose; null if the data was still being binned.</summary>
    public Booster? Booster { get; }
}
