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

/// <summary>A trained model, with whatever it trained from, so that freeing them is not timed.</summary>
internal interface IModel : IDisposable
{
    /// <summary>Predicts from floats in memory, on as many threads as it trained with.</summary>
    float[] Predict(Rows rows);
}
