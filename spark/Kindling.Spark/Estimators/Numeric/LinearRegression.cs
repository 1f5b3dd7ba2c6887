using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>Fits least squares with a penalty, with the parameters of Spark ML's <c>LinearRegression</c>.</summary>
public sealed class LinearRegression : NumericEstimator<LinearRegression, LinearRegressionModel>
{
    /// <summary>Creates one with the default parameters.</summary>
    public LinearRegression()
    {
    }

    /// <summary>Creates one from parameters by their snake_case or camelCase names.</summary>
    /// <exception cref="ArgumentException">A name is unknown, or a value is refused.</exception>
    public LinearRegression(IReadOnlyDictionary<string, object> parameters) => this.SetParams(parameters);

    private protected override IEnumerable<Param> Definitions => [.. base.Definitions, Params.LabelCol];

    private protected override IReadOnlyList<Param> Algorithm => NumericParams.LinearRegression;

    private protected override NumericOutput Output => NumericOutput.Prediction;

    /// <summary>Sets the column to predict. By default, "label".</summary>
    public LinearRegression SetLabelCol(string value) => this.Set(Params.LabelCol.Name, value);

    /// <inheritdoc cref="LinearRegressionOptions.Regularization"/>
    public LinearRegression SetRegParam(double value) => this.Set("regParam", value);

    /// <inheritdoc cref="LinearRegressionOptions.ElasticNet"/>
    public LinearRegression SetElasticNetParam(double value) => this.Set("elasticNetParam", value);

    /// <inheritdoc cref="LinearRegressionOptions.FitIntercept"/>
    public LinearRegression SetFitIntercept(bool value) => this.Set("fitIntercept", value);

    /// <inheritdoc cref="LinearRegressionOptions.Standardization"/>
    public LinearRegression SetStandardization(bool value) => this.Set("standardization", value);

    /// <inheritdoc cref="LinearRegressionOptions.MaxIterations"/>
    public LinearRegression SetMaxIter(int value) => this.Set("maxIter", value);

    /// <inheritdoc cref="LinearRegressionOptions.Tolerance"/>
    public LinearRegression SetTol(double value) => this.Set("tol", value);

    /// <inheritdoc cref="LinearRegressionModel.SetPredictionCol"/>
    public LinearRegression SetPredictionCol(string value) => this.Set(Params.PredictionCol.Name, value);

    private protected override NumericFitTask Plan(FeatureColumns features, FrameSchema input)
    {
        string label = this.Required(Params.LabelCol, input, Inputs.Numbers).Name;
        return features.Names.Contains(label)
            ? throw new ArgumentException($"The column '{label}' is the label, so it cannot be a feature too.")
            : new LinearRegressionTask(features) { Label = label };
    }

    private protected override LinearRegressionModel Create(NumericModel model) => new((LinearRegressor)model);
}

/// <summary>What <see cref="LinearRegression"/> fits.</summary>
public sealed class LinearRegressionModel : NumericTransformer<LinearRegressionModel, LinearRegressor>
{
    internal LinearRegressionModel(LinearRegressor model)
        : base(model, NumericOutput.Prediction)
    {
    }

    /// <summary>Names the column of predictions. By default, "prediction".</summary>
    public LinearRegressionModel SetPredictionCol(string value) => this.Set(Params.PredictionCol.Name, value);
}
