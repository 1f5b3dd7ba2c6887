using Microsoft.Extensions.Logging;
using Row = Kindling.KMeansParameters;

namespace Kindling;

/// <summary>The parameters of k-means, with Spark ML's defaults.</summary>
public sealed record KMeansOptions
{
    /// <summary>The number of clusters (<c>k</c>).</summary>
    public int K { get => Values.Get(Row.K); init => Values = Values.With(Row.K, value); }

    /// <summary>The most iterations (<c>maxIter</c>).</summary>
    public int MaxIterations
    {
        get => Values.Get(Row.MaxIterations);
        init => Values = Values.With(Row.MaxIterations, value);
    }

    /// <summary>The iterations end once no centre moves by more than this distance (<c>tol</c>).</summary>
    public double Tolerance { get => Values.Get(Row.Tolerance); init => Values = Values.With(Row.Tolerance, value); }

    /// <summary>Decides the random start (<c>seed</c>).</summary>
    public long Seed { get => Values.Get(Row.Seed); init => Values = Values.With(Row.Seed, value); }

    /// <summary>How the first centres are chosen (<c>initMode</c>).</summary>
    public KMeansInitialization Initialization
    {
        get => Values.Get(Row.Initialization);
        init => Values = Values.With(Row.Initialization, value);
    }

    /// <summary>The steps of k-means|| (<c>initSteps</c>).</summary>
    public int InitializationSteps
    {
        get => Values.Get(Row.InitializationSteps);
        init => Values = Values.With(Row.InitializationSteps, value);
    }

    /// <summary>What makes a row near a centre (<c>distanceMeasure</c>).</summary>
    public DistanceMeasure Distance
    {
        get => Values.Get(Row.Distance);
        init => Values = Values.With(Row.Distance, value);
    }

    internal ParameterValues Values { get; private init; } = Row.Table.Defaults;

    /// <summary>Reads Spark ML's names and values. Letter case and underscores in a name do not matter.</summary>
    /// <param name="parameters">Names and values. A later value replaces an earlier one.</param>
    /// <param name="logger">Warned of each parameter that is ignored because it cannot change the model.</param>
    /// <exception cref="ArgumentException">A name is unknown, or a value is out of range or unsupported.</exception>
    public static KMeansOptions Parse(IEnumerable<KeyValuePair<string, string>> parameters, ILogger? logger = null) =>
        new() { Values = Row.Table.Parse(parameters, logger) };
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
