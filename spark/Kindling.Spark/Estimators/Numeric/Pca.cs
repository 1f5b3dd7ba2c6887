using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>Finds the directions in which rows vary most, with the parameters of Spark ML's <c>PCA</c>.</summary>
public sealed class Pca : NumericEstimator<Pca, PcaModel>
{
    /// <summary>Creates one with the default parameters.</summary>
    public Pca()
    {
    }

    /// <summary>Creates one from parameters by their snake_case or camelCase names.</summary>
    /// <exception cref="ArgumentException">A name is unknown, or a value is refused.</exception>
    public Pca(IReadOnlyDictionary<string, object> parameters) => this.SetParams(parameters);

    private protected override IEnumerable<Param> Definitions => [.. base.Definitions, NumericParams.InputCol];

    private protected override IReadOnlyList<Param> Algorithm => NumericParams.Pca;

    private protected override NumericOutput Output => NumericOutput.Projection;

    /// <inheritdoc cref="PcaOptions.K"/>
    public Pca SetK(int value) => this.Set("k", value);

    /// <inheritdoc cref="PcaOptions.Center"/>
    public Pca SetCenter(bool value) => this.Set("center", value);

    /// <inheritdoc cref="PcaModel.SetInputCol"/>
    public Pca SetInputCol(string value) => SetFeaturesCol(value);

    /// <inheritdoc cref="PcaModel.SetOutputCol"/>
    public Pca SetOutputCol(string value) => this.Set(Output.Parameter.Name, value);

    private protected override NumericFitTask Plan(FeatureColumns features, FrameSchema input)
    {
        var options = PcaOptions.Parse([new("k", Get("k") ?? throw Lacks("k"))]);

        // The length of an array or a vector is known only to the workers.
        if (Get(Params.FeaturesCols).Count > 1)
        {
            options.CheckFeatureCount(features.Names.Count);
        }

        return new PcaTask(features);
    }

    private protected override PcaModel Create(NumericModel model) => new((PrincipalComponents)model);
}

/// <summary>What <see cref="Pca"/> fits. It adds a vector of each row's projections.</summary>
public sealed class PcaModel : NumericTransformer<PcaModel, PrincipalComponents>
{
    internal PcaModel(PrincipalComponents model)
        : base(model, NumericOutput.Projection)
    {
    }

    private protected override IEnumerable<Param> Definitions => [.. base.Definitions, NumericParams.InputCol];

    /// <summary>Sets the column of arrays or vectors to read. It is another name for <c>featuresCol</c>.</summary>
    public PcaModel SetInputCol(string value) => SetFeaturesCol(value);

    /// <summary>Names the column of projections. By default, "pcaFeatures".</summary>
    public PcaModel SetOutputCol(string value) => this.Set(NumericOutput.Projection.Parameter.Name, value);
}
