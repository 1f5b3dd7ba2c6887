using Kindling.Testing;

namespace Kindling.Tests.Conformance;

/// <summary>Puts a recording through Kindling's public API.</summary>
internal static class RecordingData
{
    public static DMatrix Matrix(this Recording recording, CsvTable table)
    {
        string[] features = recording.Features;
        int town = Array.IndexOf(features, "town");
        var options = new DMatrixOptions
        {
            FeatureNames = features,
            CategoricalFeatures =
                [.. recording.Categorical.Index().Where(flag => flag.Item).Select(flag => flag.Index)],
            CategoryNames = town < 0
                ? null
                : new Dictionary<int, IReadOnlyList<string>> { [town] = Recording.Training.Categories("town") },
            Weights = recording.Column(table, "weight"),
            BaseMargins = recording.Column(table, "base_margin"),
            GroupIds = recording.Column(table, "group")?.Select(id => (long)id).ToArray(),
        };
        return DMatrix.FromDense(
            recording.Values(table), table.RowCount, features.Length, table.Matrix(recording.Labels), options);
    }

    /// <summary>Trains as XGBoost did, but for any further parameters, and scores the test table each round.</summary>
    public static Booster Train(this Recording recording, params string[] parameters)
    {
        using DMatrix training = recording.Matrix(Recording.Training), test = recording.Matrix(Recording.Test);
        var options = BoosterOptions.Parse(
            recording.Parameters.Select(pair => $"{pair.Key}={pair.Value}").Concat(parameters));
        var validation = new TrainingOptions { Validation = [new ValidationSet("test", test)] };
        return Booster.Train(training, options, recording.Rounds, validation);
    }

    public static float[] Predict(this Booster booster, DMatrix rows, XGBoostPrediction kind) =>
        booster.Predict(rows, new PredictionOptions { Kind = Enum.Parse<PredictionKind>(kind.ToString()) });

    public static byte[] Save(this Booster booster, ModelFormat format = ModelFormat.Json)
    {
        var stream = new MemoryStream();
        booster.Save(stream, format);
        return stream.ToArray();
    }
}
