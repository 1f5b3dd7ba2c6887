using System.Text.Json;
using Kindling.Formats;
using Kindling.Interop;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>The centres that k-means found. A row belongs to the cluster of its nearest centre.</summary>
public sealed class KMeansClusterer : NumericModel
{
    private static readonly Syntax<long> ClusterSize =
        new("a whole number from 0", Syntax.TryParseNumber, size => size >= 0, size => $"{size}");

    private readonly NearestCenter _nearest;

    private KMeansClusterer(
        FeatureSchema features, double[]? origins, double[] centers, long[] sizes, DistanceMeasure distance)
        : base(features, origins)
    {
        (Centers, ClusterSizes, Distance) = (AsRows(centers), sizes.AsReadOnly(), distance);
        _nearest = new NearestCenter(features, origins, centers, distance);
    }

    /// <summary>
    /// The centre of each cluster. There are fewer than k only if the data had fewer distinct rows. Under the cosine
    /// distance they have length one.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>> Centers { get; }

    /// <summary>The training rows that each cluster has, whatever they weigh.</summary>
    public IReadOnlyList<long> ClusterSizes { get; }

    /// <summary>What makes a row near a centre.</summary>
    public DistanceMeasure Distance { get; }

    /// <summary>The weighted sum over the training rows of the squared Euclidean, or the cosine, distance.</summary>
    public double Cost { get; private init; }

    /// <summary>The iterations that the fit took.</summary>
    public int Iterations { get; private init; }

    /// <summary>Clusters the rows, with their weights. Labels are ignored.</summary>
    /// <param name="data">The rows.</param>
    /// <param name="options">The parameters; by default, Spark ML's.</param>
    /// <param name="fit">The threads, device and workers.</param>
    /// <param name="cancellationToken">Stops the fit after the current pass over the rows.</param>
    /// <exception cref="DataValidationException">A value is missing or not a number, or there are no rows.</exception>
    public static KMeansClusterer Fit(
        DMatrix data,
        KMeansOptions? options = null,
        FitOptions? fit = null,
        CancellationToken cancellationToken = default)
    {
        options ??= new();
        KMeansClusterer model = NumericFit.Run(
            data, KMeansParameters.Table, options.Values, fit, run => Fit(run, options), cancellationToken);
        if (model.Centers.Count < options.K)
        {
            fit?.Logger?.FewerClusters(options.K, model.Centers.Count);
        }

        return model;
    }

    /// <summary>Reads a saved k-means model.</summary>
    /// <exception cref="ModelFormatException">The file is damaged, or is not such a model.</exception>
    public static new KMeansClusterer Load(string path) => NumericFile.Load<KMeansClusterer>(path);

    /// <summary>Reads a k-means model from the rest of a stream, which stays open.</summary>
    /// <exception cref="ModelFormatException">The stream is damaged, or is not such a model.</exception>
    public static new KMeansClusterer Load(Stream stream) => NumericFile.Read<KMeansClusterer>(stream);

    /// <summary>The cluster of one row, whose features are in the model's order.</summary>
    /// <exception cref="DataValidationException">The row has another length, or a value that is not finite.</exception>
    public int Predict(ReadOnlySpan<float> row)
    {
        int cluster = 0;
        _nearest.Apply(row, new Span<int>(ref cluster));
        return cluster;
    }

    /// <summary>The cluster of each row.</summary>
    /// <param name="data">The rows, whose features are matched to the model's by name where both have names.</param>
    /// <param name="threads">The threads to use. Zero uses every processor.</param>
    /// <param name="device">Where to work, which never changes a result.</param>
    /// <exception cref="DataValidationException">A feature is absent, or has a value that is not finite.</exception>
    public int[] Predict(DMatrix data, int threads = 0, Device device = default) =>
        _nearest.Apply(data, threads, device);

    internal static KMeansClusterer Read(Field document, FeatureSchema features, double[]? origins)
    {
        double[] centers = document["centers"].ReadTable(features.Count);
        long[] sizes = document["clusterSizes"].ParseEach(ClusterSize, centers.Length / features.Count);
        var distance = (DistanceMeasure)document["distanceMeasure"].Choose(KMeansParameters.Distances);
        return new(features, origins, centers, sizes, distance)
        {
            Cost = document["cost"].Double(),
            Iterations = document["iterations"].Parse(Syntax.Integer(0)),
        };
    }

    internal override void Write(Utf8JsonWriter writer)
    {
        writer.WriteString("distanceMeasure", KMeansParameters.Distances[(int)Distance]);
        writer.WriteTable("centers", Centers);
        writer.WriteList("clusterSizes", ClusterSizes, writer.WriteNumberValue);
        writer.WriteNumber("cost", Cost);
        writer.WriteNumber("iterations", Iterations);
    }

    private static unsafe KMeansClusterer Fit(NumericFit run, KMeansOptions options)
    {
        if ((long)options.K * run.Features.Count > Array.MaxLength)
        {
            throw new ArgumentException(Invariant(
                $"k is {options.K}, but so many centres of {run.Features.Count} features do not fit in an array."));
        }

        using var pins = new Pins();
        double[] centers = new double[options.K * run.Features.Count];
        long[] sizes = new long[options.K];
        var summary = new KindlingKMeansSummary[1];
        KindlingStatus Call(KindlingNumericFit* fit)
        {
            var native = new KindlingKMeansOptions
            {
                ClusterCount = options.K,
                MaxIterations = options.MaxIterations,
                Tolerance = options.Tolerance,
                Seed = (ulong)options.Seed,
                Start = (KindlingClusterStart)options.Initialization,
                StartSteps = options.InitializationSteps,
                Distance = (KindlingDistance)options.Distance,
            };
            return Native.FitKMeans(fit, &native, pins.Add(centers), pins.Add(sizes), pins.Add(summary));
        }

        Centring centring = options.Distance == DistanceMeasure.Cosine ? Centring.None : Centring.RoundedOrNarrow;
        (double[]? origins, _) = run.Call(Call, centring);
        int count = summary[0].ClusterCount;
        double[] found = Origins.Add(centers[..(count * run.Features.Count)], origins);
        return new(run.Features, origins, found, sizes[..count], options.Distance)
        {
            Cost = summary[0].Cost,
            Iterations = summary[0].Iterations,
        };
    }
}
