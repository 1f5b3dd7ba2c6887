using System.Diagnostics;
using Kindling.Testing;
using Xunit.Abstractions;

namespace Kindling.Spark.Connect.Tests.RealSpark;

public sealed class SampleTests(SharedSession session, ITestOutputHelper output) : RealSparkTest(session)
{
    // It runs where it was built, with the worker that its own build has put there.
    private static readonly string SampleProgram = Path.Combine(
        AppContext.BaseDirectory, "../..", "SparkJobs", new DirectoryInfo(AppContext.BaseDirectory).Name, "SparkJobs");

    [SkippableTheory]
    [InlineData("iris")]
    [InlineData("taxi")]
    [InlineData("housing")]
    public async Task TheJobsPassTheirOwnChecks(string job)
    {
        string? folder = job == "iris" ? SampleData : Locations.Shared("data");
        Skip.If(folder is null, "The shared data is absent.");
        var start = new ProcessStartInfo(SampleProgram, [Address, folder, job])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        using Process sample = Process.Start(start)!;
        string[] printed =
            await Task.WhenAll(sample.StandardOutput.ReadToEndAsync(), sample.StandardError.ReadToEndAsync());
        await sample.WaitForExitAsync();
        output.WriteLine(printed[0]);

        Assert.True(sample.ExitCode == 0, string.Concat(printed));
        Assert.Contains("\nok: ", printed[0]);
    }
}
