namespace Kindling.Spark.Connect.Tests;

/// <summary>Unlike <see cref="Progress{T}"/>, this reports before it returns.</summary>
internal sealed class Observer(Action<SparkProgress>? observe) : IProgress<SparkProgress>
{
    public void Report(SparkProgress value) => observe?.Invoke(value);
}
