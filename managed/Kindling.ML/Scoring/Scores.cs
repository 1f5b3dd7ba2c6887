using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>The columns that a model writes for one row. Saved models depend on their names and types.</summary>
internal abstract class Scores
{
    public abstract void Compute(Scorer scorer, in VBuffer<float> features);
}

/// <summary>For regression and ranking.</summary>
internal sealed class ValueScores : Scores
{
    public float Score { get; set; }

    public override void Compute(Scorer scorer, in VBuffer<float> features) =>
        Score = scorer.Predict(features, PredictionKind.Value);
}

internal sealed class BinaryScores : Scores
{
    public bool PredictedLabel { get; set; }

    public float Score { get; set; }

    public float Probability { get; set; }

    public override void Compute(Scorer scorer, in VBuffer<float> features)
    {
        Score = scorer.Predict(features, PredictionKind.Margin);
        Probability = (float)(1 / (1 + Math.Exp(-Score)));
        PredictedLabel = Score > 0;
    }
}

internal sealed class MulticlassScores : Scores
{
    /// <summary>Counted from zero. A mapping adds the one that a key needs.</summary>
    public uint PredictedLabel { get; set; }

    public float[] Score { get; set; } = [];

    public override void Compute(Scorer scorer, in VBuffer<float> features)
    {
        if (Score.Length != scorer.OutputCount)
        {
            Score = new float[scorer.OutputCount];
        }

        scorer.PredictClasses(features, Score);
        PredictedLabel = (uint)Array.IndexOf(Score, Score.Max());
    }
}
