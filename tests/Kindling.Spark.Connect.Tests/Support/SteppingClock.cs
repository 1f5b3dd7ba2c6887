namespace Kindling.Spark.Connect.Tests;

/// <summary>A clock that is two seconds later each time it is read, as it is at each of Spark's reports.</summary>
internal sealed class SteppingClock : TimeProvider
{
    private long _seconds;

    public override long TimestampFrequency => 1;

    public override long GetTimestamp() => Interlocked.Add(ref _seconds, 2);
}
