using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks.Libraries;

/// <summary>A library to time.</summary>
internal interface ILibrary
{
    /// <summary>What <c>--only</c> calls it.</summary>
    string Name { get; }

    /// <summary>Its name and version, or null if it does not load here.</summary>
    string? Title { get; }

    /// <summary>
    /// Does everything between floats in memory and a model, binning included. If the workload has a metric, that
    /// scores the held-out rows after every round.
    /// </summary>
    IModel Train(Split data, Workload workload, int threads, int seed);
}

internal static class LibraryExtensions
{
    /// <summary>Loads the library and compiles the managed code around it, as a long-lived program does once.</summary>
    public static void WarmUp(this ILibrary library, Split data, Workload workload, int threads)
    {
        Rows few = data.Training.Take(100);
        library.Train(new Split(few, few), workload with { Rounds = 1 }, threads, seed: 0).Dispose();
    }
}

/// <summary>A trained model, with whatever it trained from, so that freeing them is not timed.</summary>
internal interface IModel : IDisposable
{
    /// <summary>Predicts from floats in memory, on as many threads as it trained with.</summary>
    float[] Predict(Rows rows);
}
