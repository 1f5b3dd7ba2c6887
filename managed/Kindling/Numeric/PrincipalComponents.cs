using System.Text.Json;
using Kindling.Formats;
using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>The directions in which some rows vary most, and the projection onto them.</summary>
public sealed class PrincipalComponents : NumericModel
{
    private readonly Projection _projection;

    private PrincipalComponents(
        FeatureSchema features,
        double[]? origins,
        double[] components,
        double[] explainedVariance,
        double[] mean,
        bool centers)
        : base(features, origins)
    {
        (Components, ExplainedVariance) = (AsRows(components), explainedVariance.AsReadOnly());
        (Mean, Center) = (mean.AsReadOnly(), centers);
        _projection = new Projection(features, origins, components, centers ? mean : new double[mean.Length], 0);
    }

    /// <summary>
    /// The components, from the one of most variance. Each has length one, and its largest element by magnitude is
    /// positive.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>> Components { get; }

    /// <summary>The share of the total variance that each component explains.</summary>
    public IReadOnlyList<double> ExplainedVariance { get; }

    /// <summary>The mean of each feature in the training data.</summary>
    public IReadOnlyList<double> Mean { get; }

    /// <summary>Whether the transform first subtracts <see cref="Mean"/>.</summary>
    public bool Center { get; }

    /// <summary>Finds the components of the rows' covariance, with their weights. Labels are ignored.</summary>
    /// <param name="data">The rows, of at most 4,096 features.</param>
    /// <param name="options">The parameters.</param>
    /// <param name="fit">The threads, device and workers.</param>
    /// <param name="cancellationToken">Stops the fit after the current pass over the rows.</param>
    /// <exception cref="DataValidationException">A value is missing or not a number, or there are no rows.</exception>
    public static PrincipalComponents Fit(
        DMatrix data, PcaOptions options, FitOptions? fit = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(options);
        return NumericFit.Run(
            data, PcaParameters.Table, options.Values, fit, run => Fit(run, options), cancellationToken);
    }

    /// <summary>Reads a saved PCA model.</summary>
    /// <exception cref="ModelFormatException">The file is damaged, or is not such a model.</exception>
    public static new PrincipalComponents Load(string path) => NumericFile.Load<PrincipalComponents>(path);

    /// <summary>Reads a PCA model from the rest of a stream, which stays open.</summary>
    /// <exception cref="ModelFormatException">The stream is damaged, or is not such a model.</exception>
    public static new PrincipalComponents Load(Stream stream) => NumericFile.Read<PrincipalComponents>(stream);

    /// <summary>Projects one row, whose features are in the model's order, onto each component.</summary>
    /// <exception cref="DataValidationException">The row has another length, or a value that is not finite.</exception>
    public double[] Transform(ReadOnlySpan<float> row)
    {
        double[] output = new double[Components.Count];
        _projection.Apply(row, output);
        return output;
    }

    /// <summary>Projects each row onto each component, and gives a row-major table.</summary>
    /// <inheritdoc cref="KMeansClusterer.Predict(DMatrix, int, Device)"/>
    public double[] Transform(DMatrix data, int threads = 0, Device device = default) =>
        _projection.Apply(data, threads, device);

    internal static PrincipalComponents Read(Field document, FeatureSchema features, double[]? origins)
    {
        double[] components = document["components"].ReadTable(features.Count);
        return new(
            features,
            origins,
            components,
            document["explainedVariance"].Doubles(components.Length / features.Count),
            document["mean"].Doubles(features.Count),
            document["center"].Parse(Syntax.Flag));
    }

    internal override void Write(Utf8JsonWriter writer)
    {
        writer.WriteTable("components", Components);
        writer.WriteList("explainedVariance", ExplainedVariance, writer.WriteNumberValue);
        writer.WriteList("mean", Mean, writer.WriteNumberValue);
        writer.WriteBoolean("center", Center);
    }

    private static unsafe PrincipalComponents Fit(NumericFit run, PcaOptions options)
    {
        int features = run.Features.Count;
        options.CheckFeatureCount(features);
        using var pins = new Pins();
        double[] components = new double[Predictor.ArrayLength((long)options.K * features)];
        (double[] explained, double[] mean) = (new double[options.K], new double[features]);
        (double[]? origins, _) = run.Call(
            fit => Native.FitPca(fit, options.K, pins.Add(components), pins.Add(explained), pins.Add(mean)),
            Centring.Rounded);
        return new(run.Features, origins, components, explained, Origins.Add(mean, origins), options.Center);
    }
}
