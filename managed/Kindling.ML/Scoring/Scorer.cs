using System.Buffers;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>Predicts ML.NET's vectors, from any thread and without allocating.</summary>
internal sealed class Scorer(Booster booster)
{
    // The booster carries the choice, so that a saved model needs nothing else.
    private const string ZeroIsMissing = "mlnet_zero_is_missing";

    private readonly bool _zeroIsMissing = TakesZeroAsMissing(booster);

    public int OutputCount => booster.OutputCount;

    public static bool TakesZeroAsMissing(Booster model) => model.Attributes.ContainsKey(ZeroIsMissing);

    public static Dictionary<string, string> WithZeroAsMissing(IReadOnlyDictionary<string, string>? attributes) =>
        new(attributes ?? Enumerable.Empty<KeyValuePair<string, string>>()) { [ZeroIsMissing] = "true" };

    public void CheckWidth(int width, string? column = null)
    {
        if (width != booster.FeatureCount)
        {
            throw new DataValidationException(
                $"The features have {width} slots, but the model was trained on {booster.FeatureCount}.",
                column: column);
        }
    }

    public float Predict(in VBuffer<float> features, PredictionKind kind)
    {
        float score = 0;
        Predict(features, new Span<float>(ref score), kind);
        return score;
    }

    public void Predict(in VBuffer<float> features, Span<float> output, PredictionKind kind)
    {
        CheckWidth(features.Length);
        var options = new PredictionOptions { Kind = kind };
        ReadOnlySpan<float> values = features.GetValues();
        if (features.IsDense && !_zeroIsMissing)
        {
            booster.Predict(values, output, options);
            return;
        }

        float[] buffer = ArrayPool<float>.Shared.Rent(features.Length);
        Span<float> row = buffer.AsSpan(0, features.Length);
        row.Fill(_zeroIsMissing ? float.NaN : 0);
        ReadOnlySpan<int> slots = features.GetIndices();
        for (int entry = 0; entry < values.Length; entry++)
        {
            if (values[entry] != 0)
            {
                row[features.IsDense ? entry : slots[entry]] = values[entry];
            }
        }

        booster.Predict(row, output, options);
        ArrayPool<float>.Shared.Return(buffer);
    }
}
