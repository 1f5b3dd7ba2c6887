namespace Kindling.Spark.Connect.Tests;

public sealed class SparkExceptionTests
{
    [Theory]
    [InlineData("kindling-worker exited with 1: The label: 7 is too large.\r", "The label: 7 is too large.")]
    [InlineData("kindling-worker exited with -11: Round 3.", "A worker was ended by signal 11.")]
    [InlineData("kindling-worker exited with 3: ", "A worker exited with code 3, and gave no cause.")]
    [InlineData("no worker for aarch64", "RuntimeError: no worker for aarch64")]
    public void TheWorkersCauseComesBeforeSparksReport(string relayError, string firstLine)
    {
        string report = $"[PYTHON_EXCEPTION] Traceback:\nRuntimeError: {relayError}\n SQLSTATE: 38000";

        SparkException error = SparkException.FromReport(report);

        Assert.Equal($"{firstLine}\n{report}", error.Message);
        Assert.Equal("PYTHON_EXCEPTION", error.ErrorClass);
    }
}
