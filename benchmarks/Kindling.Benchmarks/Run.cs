namespace Kindling.Benchmarks;

/// <summary>One training to measure.</summary>
internal sealed record Run(string Workload, int Threads, int? Rows, int? Rounds)
{
    /// <summary>The library; for the stream benchmark, the form of the data; for the CSV benchmark, the file.</summary>
    public string Subject { get; init; } = "";

    public int Seed { get; init; }

    /// <summary>False leaves out the scoring after each round, where the workload has it.</summary>
    public bool Validates { get; init; } = true;

    /// <summary>Of the rendezvous, if the run is one worker of a job.</summary>
    public int? Port { get; init; }
}
