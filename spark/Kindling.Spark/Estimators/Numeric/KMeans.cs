using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>Groups rows into clusters, with the parameters of Spark ML's <c>KMeans</c>.</summary>
public sealed class KMeans : NumericEstimator<KMeans, KMeansModel>
{
    /// <summary>Creates one with the default parameters.</summary>
    public KMeans()
    {
    }

    /// <summary>Creates one from parameters by their snake_case or camelCase names.</summary>
    /// <exception cref="ArgumentException">A name is unknown, or a value is refused.</exception>
    public KMeans(IReadOnlyDictionary<string, object> parameters) => this.SetParams(parameters);

    private protected override IReadOnlyList<Param> Algorithm => NumericParams.KMeans;

    private protected override NumericOutput Output => NumericOutput.Cluster;

    /// <inheritdoc cref="KMeansOptions.K"/>
    public KMeans SetK(int value) => this.Set("k", value);

    /// <inheritdoc cref="KMeansOptions.MaxIterations"/>
    public KMeans SetMaxIter(int value) => this.Set("maxIter", value);

    /// <inheritdoc cref="KMeansOptions.Tolerance"/>
    public KMeans SetTol(double value) => this.Set("tol", value);

    /// <inheritdoc cref="KMeansOptions.Seed"/>
    public KMeans SetSeed(long value) => this.Set("seed", value);

    /// <summary>Sets how the first centres are chosen: <c>k-means||</c> (the default) or <c>random</c>.</summary>
    public KMeans SetInitMode(string value) => this.Set("initMode", value);

    /// <inheritdoc cref="KMeansOptions.InitializationSteps"/>
    public KMeans SetInitSteps(int value) => this.Set("initSteps", value);

    /// <summary>Sets what makes a row near a centre: <c>euclidean</c> (the default) or <c>cosine</c>.</summary>
    public KMeans SetDistanceMeasure(string value) => this.Set("distanceMeasure", value);

    /// <inheritdoc cref="KMeansModel.SetPredictionCol"/>
    public KMeans SetPredictionCol(string value) => this.Set(Params.PredictionCol.Name, value);

    private protected override NumericFitTask Plan(FeatureColumns features, FrameSchema input) =>
        new KMeansTask(features);

    private protected override KMeansModel Create(NumericModel model) => new((KMeansClusterer)model);
}

/// <summary>What <see cref="KMeans"/> fits. It adds each row's cluster, as an integer from 0.</summary>
public sealed class KMeansModel : NumericTransformer<KMeansModel, KMeansClusterer>
{
    internal KMeansModel(KMeansClusterer model)
        : base(model, NumericOutput.Cluster)
    {
    }

    /// <summary>Names the column of clusters. By default, "prediction".</summary>
    public KMeansModel SetPredictionCol(string value) => this.Set(Params.PredictionCol.Name, value);
}
