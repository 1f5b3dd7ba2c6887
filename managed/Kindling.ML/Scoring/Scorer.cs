using System.Buffers;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>Predicts ML.NET's vectors, from any thread and without allocating.</summary>
/// <param name="booster">The model, which knows its own missing values.</param>
/// <param name="slots">Where the vectors hold its features.</param>
/// <param name="outputOfKey">The output for each key of the label, or null if they are in the same order.</param>
internal sealed class Scorer(Booster booster, SlotOrder slots, int[]? outputOfKey)
{
    /// <summary>For vectors and scores in the model's own order.</summary>
    public Scorer(Booster booster)
        : this(booster, SlotOrder.ByPosition(booster.FeatureCount), outputOfKey: null)
    {
    }

    public int OutputCount => booster.OutputCount;

    public float Predict(in VBuffer<float> features, PredictionKind kind)
    {
        float score = 0;
        Predict(features, new Span<float>(ref score), kind);
        return score;
    }

    /// <summary>Gives the probability of each key of the label.</summary>
    public void PredictClasses(in VBuffer<float> features, Span<float> probabilities)
    {
        if (outputOfKey is null)
        {
            Predict(features, probabilities, PredictionKind.Value);
            return;
        }

        float[] outputs = ArrayPool<float>.Shared.Rent(OutputCount);
        Predict(features, outputs, PredictionKind.Value);
        for (int key = 0; key < outputOfKey.Length; key++)
        {
            probabilities[key] = outputs[outputOfKey[key]];
        }

        ArrayPool<float>.Shared.Return(outputs);
    }

    private void Predict(in VBuffer<float> features, Span<float> output, PredictionKind kind)
    {
        var options = new PredictionOptions { Kind = kind };
        if (features.IsDense && slots.IsByPosition)
        {
            slots.CheckWidth(features.Length);
            booster.Predict(features.GetValues(), output, options);
            return;
        }

        float[] buffer = ArrayPool<float>.Shared.Rent(slots.FeatureCount);
        Span<float> row = buffer.AsSpan(0, slots.FeatureCount);
        slots.Copy(features, row);
        booster.Predict(row, output, options);
        ArrayPool<float>.Shared.Return(buffer);
    }
}
