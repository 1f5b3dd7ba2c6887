using System.Globalization;
using System.Text;
using Kindling.Testing;

namespace Kindling.Tests.LightGbm;

internal static class Imported
{
    /// <summary>A small model that was written for these tests, with every part of the format.</summary>
    public static string Sample { get; } = File.ReadAllText(Locations.TestData("lightgbm/shop.txt"));

    public static void RequirePeer() => Skip.IfNot(LightGbmApi.IsAvailable, "LightGBM's library does not load here.");

    public static Booster Load(string text) => Booster.Load(new MemoryStream(Encoding.UTF8.GetBytes(text)));

    /// <summary>The sample, with the first occurrence of each text replaced by the one after it.</summary>
    public static string Edit(params string[] changes) => changes.Chunk(2).Aggregate(Sample, (text, change) =>
    {
        int place = text.IndexOf(change[0], StringComparison.Ordinal);
        return text.Remove(place, change[0].Length).Insert(place, change[1]);
    });

    public static float[] Probe(this LightGbmModel model, Booster booster, int rows) =>
        ProbeRows.Make(rows, model.FeatureCount, model.Splits(), booster.IsCategorical);

    /// <summary>The rows as doubles, where the float of a round number at a threshold is that number again.</summary>
    public static double[] Unrounded(this LightGbmModel model, float[] rows)
    {
        Dictionary<(int Feature, float Value), double> round = [];
        foreach ((int feature, double threshold) in model.Splits())
        {
            double number = double.Parse(
                threshold.ToString("G7", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
            if (Math.Abs(number - threshold) <= 1e-15 * Math.Abs(threshold) && float.IsNormal((float)number))
            {
                round[(feature, (float)number)] = number;
            }
        }

        int columns = model.FeatureCount;
        return [.. rows.Select((value, cell) => round.GetValueOrDefault((cell % columns, value), value))];
    }

    public static float[] Score(this Booster booster, float[] values, PredictionKind kind = PredictionKind.Value) =>
        booster.Predict(values, values.Length / booster.FeatureCount, new() { Kind = kind, Threads = 1 });

    /// <summary>Allows for sums in float32, against LightGBM's in float64.</summary>
    public static bool IsNear(double expected, float actual) =>
        Math.Abs(expected - actual) <= 1e-5 * Math.Max(1, Math.Abs(expected));

    public static void AssertNear(IEnumerable<double> expected, float[] actual)
    {
        double[] numbers = [.. expected];
        Assert.Equal(numbers.Length, actual.Length);
        Assert.DoesNotContain(numbers.Zip(actual), pair => !IsNear(pair.First, pair.Second));
    }
}
