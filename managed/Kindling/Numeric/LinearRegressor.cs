using System.Text.Json;
using Kindling.Formats;
using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>A linear model of a label, fitted by least squares with an optional elastic-net penalty.</summary>
public sealed class LinearRegressor : NumericModel
{
    private readonly Projection _projection;

    private LinearRegressor(FeatureSchema features, double[]? origins, double[] coefficients, double intercept)
        : base(features, origins)
    {
        (Coefficients, Intercept) = (coefficients.AsReadOnly(), intercept);
        _projection = new Projection(features, origins, coefficients, new double[coefficients.Length], intercept);
    }

    /// <summary>The coefficient of each feature, in the data's units.</summary>
    public IReadOnlyList<double> Coefficients { get; }

    /// <summary>The prediction for a row of zeros.</summary>
    public double Intercept { get; }

    /// <summary>The root of the weighted mean squared error on the training data.</summary>
    public double RootMeanSquaredError { get; private init; }

    /// <summary>R² on the training data: about the label's mean, or about zero if there is no intercept.</summary>
    public double RSquared { get; private init; }

    /// <summary>The sweeps of coordinate descent that the fit took; zero without an L1 penalty.</summary>
    public int Iterations { get; private init; }

    /// <summary>
    /// Fits the rows' one label, with their weights. If many coefficients fit as well, it gives those of least norm.
    /// </summary>
    /// <param name="data">The rows, of at most 4,096 features.</param>
    /// <param name="options">The parameters; by default, Spark ML's.</param>
    /// <param name="fit">The threads, device and workers.</param>
    /// <param name="cancellationToken">Stops the fit after the current pass over the rows.</param>
    /// <exception cref="DataValidationException">A value is missing or not a number, or there are no rows.</exception>
    public static LinearRegressor Fit(
        DMatrix data,
        LinearRegressionOptions? options = null,
        FitOptions? fit = null,
        CancellationToken cancellationToken = default)
    {
        options ??= new();
        return NumericFit.Run(data, LinearRegressionParameters.Table, options.Values, fit, Run, cancellationToken);

        unsafe LinearRegressor Run(NumericFit run)
        {
            CheckTargets(data.Targets);
            using var pins = new Pins();
            double[] coefficients = new double[run.Features.Count];
            var summary = new KindlingLinearRegressionSummary[1];
            KindlingLinearRegressionOptions[] native = [Describe(options)];
            Origins origins = run.Call(
                call => Native.FitLinearRegression(call, pins.Add(native), pins.Add(coefficients), pins.Add(summary)),
                options.FitIntercept ? Centring.Rounded : Centring.None,
                isLabelled: true);
            if (summary[0].Converged == 0)
            {
                fit?.Logger?.NotConverged(options.MaxIterations);
            }

            double atOrigins = origins.Features?.Zip(coefficients, (origin, slope) => origin * slope).Sum() ?? 0;
            double intercept = summary[0].Intercept + (origins.Label - atOrigins);
            return new(run.Features, origins.Features, coefficients, intercept)
            {
                RootMeanSquaredError = summary[0].RootMeanSquaredError,
                RSquared = summary[0].RSquared,
                Iterations = summary[0].Iterations,
            };
        }
    }

    /// <summary>Reads a saved linear regression.</summary>
    /// <exception cref="ModelFormatException">The file is damaged, or is not such a model.</exception>
    public static new LinearRegressor Load(string path) => NumericFile.Load<LinearRegressor>(path);

    /// <summary>Reads a linear regression from the rest of a stream, which stays open.</summary>
    /// <exception cref="ModelFormatException">The stream is damaged, or is not such a model.</exception>
    public static new LinearRegressor Load(Stream stream) => NumericFile.Read<LinearRegressor>(stream);

    /// <summary>Predicts one row, whose features are in the model's order.</summary>
    /// <exception cref="DataValidationException">The row has another length, or a value that is not finite.</exception>
    public double Predict(ReadOnlySpan<float> row)
    {
        double value = 0;
        _projection.Apply(row, new Span<double>(ref value));
        return value;
    }

    /// <summary>Predicts each row.</summary>
    /// <inheritdoc cref="KMeansClusterer.Predict(DMatrix, int, Device)"/>
    public double[] Predict(DMatrix data, int threads = 0, Device device = default) =>
        _projection.Apply(data, threads, device);

    internal static LinearRegressor Read(Field document, FeatureSchema features, double[]? origins) =>
        new(features, origins, document["coefficients"].Doubles(features.Count), document["intercept"].Double())
        {
            RootMeanSquaredError = document["rootMeanSquaredError"].Double(),
            RSquared = document["r2"].Double(),
            Iterations = document["iterations"].Parse(Syntax.Integer(0)),
        };

    internal override void Write(Utf8JsonWriter writer)
    {
        writer.WriteList("coefficients", Coefficients, writer.WriteNumberValue);
        writer.WriteNumber("intercept", Intercept);
        writer.WriteNumber("rootMeanSquaredError", RootMeanSquaredError);
        writer.WriteNumber("r2", RSquared);
        writer.WriteNumber("iterations", Iterations);
    }

    private static void CheckTargets(Targets targets)
    {
        if (targets.ClassNames is not null)
        {
            throw new DataValidationException(
                "The labels are classes, but linear regression needs numbers.", column: targets.Schema.LabelNames?[0]);
        }

        if (targets.BaseMarginWidth > 0)
        {
            throw new DataValidationException("Linear regression takes no base margin. Subtract it from the label.");
        }
    }

    private static KindlingLinearRegressionOptions Describe(LinearRegressionOptions options) => new()
    {
        Penalty = options.Regularization,
        L1Share = options.ElasticNet,
        FitIntercept = NativeModel.Flag(options.FitIntercept),
        Standardize = NativeModel.Flag(options.Standardization),
        MaxIterations = options.MaxIterations,
        Tolerance = options.Tolerance,
    };
}
