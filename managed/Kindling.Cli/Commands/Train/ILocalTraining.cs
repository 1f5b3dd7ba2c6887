namespace Kindling.Cli.Commands;

/// <summary>Plain boosting or an automatic fit, with its progress, and with its work kept if it is stopped.</summary>
internal interface ILocalTraining
{
    /// <summary>Whether there is anything to keep yet. It is asked from another thread.</summary>
    bool HasWork { get; }

    /// <summary>The latest round that had any scores.</summary>
    TrainingProgress? Scored => null;

    Booster Run(CancellationToken cancellationToken);
}
