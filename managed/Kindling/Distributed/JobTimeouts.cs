namespace Kindling.Distributed;

/// <summary>How long the parts of a job wait for each other before the job fails.</summary>
public sealed record JobTimeouts
{
    /// <summary>For all workers to join.</summary>
    public TimeSpan Join { get; init => field = Checked(value); } = TimeSpan.FromMinutes(5);

    /// <summary>For a heartbeat. Silence this long means that a process or its machine has frozen or gone.</summary>
    public TimeSpan Silence { get; init => field = Checked(value); } = TimeSpan.FromMinutes(1);

    /// <summary>For a worker that is alive, but has not reached the step at which the others wait.</summary>
    public TimeSpan Stall { get; init => field = Checked(value); } = TimeSpan.FromMinutes(30);

    private static TimeSpan Checked(TimeSpan value) => value >= TimeSpan.FromSeconds(1) && value.TotalDays <= 30
        ? value
        : throw new ArgumentOutOfRangeException(nameof(value), "A timeout must be from 1 second to 30 days.");
}
