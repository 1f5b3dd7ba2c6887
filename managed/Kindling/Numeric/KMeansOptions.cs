using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>The parameters of k-means, with Spark ML's defaults.</summary>
public sealed record KMeansOptions
{
    /// <summary>The number of clusters (<c>k</c>).</summary>
    public int K { get; init; } = 2;

    /// <summary>The most iterations (<c>maxIter</c>).</summary>
    public int MaxIterations { get; init; } = 20;

    /// <summary>The iterations end once no centre moves by more than this distance (<c>tol</c>).</summary>
    public double Tolerance { get; init; } = 1e-4;

    /// <summary>Decides the random start (<c>seed</c>).</summary>
    public long Seed { get; init; }

    /// <summary>How the first centres are chosen (<c>initMode</c>).</summary>
    public KMeansInitialization Initialization { get; init; }

    /// <summary>The steps of k-means|| (<c>initSteps</c>).</summary>
    public int InitializationSteps { get; init; } = 2;

    /// <summary>What makes a row near a centre (<c>distanceMeasure</c>).</summary>
    public DistanceMeasure Distance { get; init; }

    /// <summary>Reads Spark ML's names and values. Letter case and underscores in a name do not matter.</summary>
    /// <param name="parameters">Names and values. A later value replaces an earlier one.</param>
    /// <param name="logger">Warned of each parameter that is ignored because it cannot change the model.</param>
    /// <exception cref="ArgumentException">A name is unknown, or a value is out of range or unsupported.</exception>
    public static KMeansOptions Parse(IEnumerable<KeyValuePair<string, string>> parameters, ILogger? logger = null) =>
        NumericParameters.KMeans.Parse(new(), parameters, logger);
}

/// <summary>How k-means chooses its first centres.</summary>
public enum KMeansInitialization
{
    /// <summary>Rows that are far apart, by k-means|| (<c>k-means||</c>).</summary>
    Parallel = 0,

    /// <summary>Any distinct rows (<c>random</c>).</summary>
    Random = 1,
}

/// <summary>What makes a row near a centre.</summary>
public enum DistanceMeasure
{
    /// <summary>The straight distance (<c>euclidean</c>). A row's cost is its square.</summary>
    Euclidean = 0,

    /// <summary>One minus the cosine of the angle (<c>cosine</c>). A row of zeros is an error.</summary>
    Cosine = 1,
}
