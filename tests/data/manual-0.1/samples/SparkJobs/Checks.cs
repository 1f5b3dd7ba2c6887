namespace SparkJobs;

internal static class Checks
{
    public static bool AllPassed { get; private set; } = true;

    public static void Expect(bool holds, string claim)
    {
        Console.WriteLine($"{(holds ? "ok" : "FAILED")}: {claim}");
        AllPassed &= holds;
    }
}
