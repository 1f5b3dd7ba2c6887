using System.Text.Json;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// A <see cref="KMeansClusterer"/>, <see cref="PrincipalComponents"/> or <see cref="LinearRegressor"/>. It is
/// immutable, and any number of threads may use it at once.
/// </summary>
/// <remarks>
/// These models take only numbers. A missing value is an error that names its row, and what a sparse row omits is zero.
/// </remarks>
public abstract class NumericModel
{
    private protected NumericModel(FeatureSchema features, double[]? origins) =>
        (Features, FeatureOrigins) = (features, origins);

    /// <summary>The number of features in a row.</summary>
    public int FeatureCount => Features.Count;

    /// <summary>The names of the features, if the training data had any.</summary>
    public IReadOnlyList<string>? FeatureNames => Features.Names?.AsReadOnly();

    internal FeatureSchema Features { get; }

    /// <summary>What is subtracted from each feature before it is rounded to float32, or null if nothing is.</summary>
    internal double[]? FeatureOrigins { get; }

    /// <summary>Reads a model of any of the three kinds.</summary>
    /// <exception cref="ModelFormatException">The file is damaged, or is not such a model.</exception>
    public static NumericModel Load(string path) => NumericFile.Load<NumericModel>(path);

    /// <summary>Reads a model of any of the three kinds from the rest of a stream, which stays open.</summary>
    /// <exception cref="ModelFormatException">The stream is damaged, or is not such a model.</exception>
    public static NumericModel Load(Stream stream) => NumericFile.Read<NumericModel>(stream);

    /// <summary>Writes the model as JSON. An existing file is replaced whole or not at all.</summary>
    public void Save(string path) => Destination.Write(path, Content.Model, Save);

    /// <summary>Writes the model as one line of JSON to a stream, which stays open.</summary>
    public void Save(Stream stream) => NumericFile.Write(this, stream);

    /// <summary>Gives each row's cluster, projections or prediction, for a caller that takes any kind.</summary>
    internal double[] Apply(DMatrix data, int threads, Device device) => this switch
    {
        KMeansClusterer clusters => Array.ConvertAll(clusters.Predict(data, threads, device), index => (double)index),
        PrincipalComponents components => components.Transform(data, threads, device),
        _ => ((LinearRegressor)this).Predict(data, threads, device),
    };

    /// <summary>Writes the members that only this kind of file has.</summary>
    internal abstract void Write(Utf8JsonWriter writer);

    private protected IReadOnlyList<IReadOnlyList<double>> AsRows(double[] table) =>
        Array.AsReadOnly<IReadOnlyList<double>>([.. table.Chunk(FeatureCount).Select(Array.AsReadOnly)]);
}
