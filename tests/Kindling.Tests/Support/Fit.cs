using System.Text;

namespace Kindling.Tests.Support;

/// <summary>Short ways to train small models and to compare them.</summary>
internal static class Fit
{
    public static BoosterOptions Small { get; } = new() { MaxDepth = 3, Threads = 1 };

    public static PredictionOptions Margin { get; } = new() { Kind = PredictionKind.Margin };

    /// <summary>Trains, and disposes of the data.</summary>
    public static Booster Train(
        this DMatrix data, BoosterOptions? options = null, int rounds = 5, TrainingOptions? training = null)
    {
        using (data)
        {
            return Booster.Train(data, options ?? Small, rounds, training);
        }
    }

    /// <summary>The model's file, which it disposes of.</summary>
    public static string File(this Booster booster)
    {
        using (booster)
        {
            using var stream = new MemoryStream();
            booster.Save(stream);
            return Encoding.UTF8.GetString(stream.ToArray());
        }
    }

    public static Booster Reload(this Booster booster, ModelFormat format = ModelFormat.Json)
    {
        using var stream = new MemoryStream();
        booster.Save(stream, format);
        stream.Position = 0;
        return Booster.Load(stream);
    }

    /// <summary>Predicts, and disposes of the data.</summary>
    public static float[] PredictWith(this DMatrix data, Booster booster, PredictionOptions options = default)
    {
        using (data)
        {
            return booster.Predict(data, options);
        }
    }
}
