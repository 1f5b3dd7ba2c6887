using System.Globalization;
using System.Text.RegularExpressions;
using Kindling.Testing;
using Microsoft.ML.OnnxRuntime;

namespace Kindling.ML.Tests.Onnx;

/// <summary>A booster's export, running in ONNX Runtime.</summary>
internal sealed partial class Exported : IDisposable
{
    private readonly Booster _booster;

    static Exported() => OrtEnv.Instance().DisableTelemetryEvents();

    public Exported(Booster booster)
    {
        var stream = new MemoryStream();
        booster.SaveOnnx(stream);
        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        options.AddSessionConfigEntry("session.strict_shape_type_inference", "1");
        (_booster, Session) = (booster, new InferenceSession(stream.ToArray(), options));
    }

    public InferenceSession Session { get; }

    /// <summary>Compares both outputs with Kindling's, by default on rows at the model's thresholds.</summary>
    public static void AssertAgrees(Booster booster, float[]? rows = null, float[]? baseMargins = null)
    {
        rows ??= ProbeRows.Make(500, booster.FeatureCount, Splits(booster), booster.IsCategorical);
        using var exported = new Exported(booster);
        int count = rows.Length / booster.FeatureCount;
        foreach ((string output, PredictionKind kind) in
            new[] { ("value", PredictionKind.Value), ("margin", PredictionKind.Margin) })
        {
            float[] expected =
                booster.Predict(rows, count, new() { Kind = kind, Threads = 1, BaseMargins = baseMargins });
            float[] actual = exported.Run(rows, output, baseMargins);
            Assert.Equal(expected.Length, actual.Length);

            // The runtime adds the intercept last, and has its own exp.
            Assert.DoesNotContain(
                expected.Zip(actual),
                pair => !(Math.Abs(pair.First - pair.Second) <= 1e-5 * Math.Max(1, Math.Abs(pair.First))));
        }
    }

    public float[] Run(float[] rows, string output = "value", float[]? baseMargins = null)
    {
        int count = rows.Length / _booster.FeatureCount;
        using var input = OrtValue.CreateTensorValueFromMemory(rows, [count, _booster.FeatureCount]);
        using OrtValue? margins = baseMargins is null
            ? null
            : OrtValue.CreateTensorValueFromMemory(baseMargins, [count, _booster.OutputCount]);
        Dictionary<string, OrtValue> inputs = new() { ["features"] = input };
        if (margins is not null)
        {
            inputs["base_margin"] = margins;
        }

        using var options = new RunOptions();
        using IDisposableReadOnlyCollection<OrtValue> results = Session.Run(options, inputs, [output]);
        Assert.Equal([count, Session.OutputMetadata[output].Dimensions[1]], results[0].GetTensorTypeAndShape().Shape);
        return results[0].GetTensorDataAsSpan<float>().ToArray();
    }

    public void Dispose() => Session.Dispose();

    private static IEnumerable<(int Feature, double Threshold)> Splits(Booster booster)
    {
        List<string> names =
            [.. booster.FeatureNames ?? Enumerable.Range(0, booster.FeatureCount).Select(feature => $"f{feature}")];
        return booster.Dump().SelectMany(tree => NumericalSplit().Matches(tree)).Select(split =>
            (names.IndexOf(split.Groups[1].Value), double.Parse(split.Groups[2].Value, CultureInfo.InvariantCulture)));
    }

    [GeneratedRegex(@"\[(\w+)<([^\]]+)\]")]
    private static partial Regex NumericalSplit();
}
