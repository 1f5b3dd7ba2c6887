using System.Runtime.InteropServices;
using Kindling.Benchmarks.Libraries;

namespace Kindling.GpuCheck.Timing;

/// <summary>
/// What the first run of a job gave. Every later run, on any device and threads, must give the same bits.
/// </summary>
internal sealed class Answers
{
    private (byte[] Model, double[] Scores, float[] Predictions, float[] Contributions)? _first;

    /// <summary>The model of all the rounds, for a run that has stopped early.</summary>
    public Booster LoadModel() => Booster.Load(new MemoryStream(_first!.Value.Model));

    public void Check(Booster trained, float[] predictions, float[] contributions)
    {
        double[] scores = [.. trained.History.SelectMany(history => history.Values)];
        var first = _first ??= (trained.ToBytes(), scores, predictions, contributions);
        using Booster whole = LoadModel();
        using Booster expected = whole.Slice(..trained.Rounds);
        using Booster found = trained.Slice(..);
        Require("model", found.ToBytes(), expected.ToBytes());
        Require("validation scores", scores, first.Scores[..Math.Min(first.Scores.Length, trained.Rounds)]);
        Require("predictions", predictions, first.Predictions);
        Require("SHAP values", contributions, first.Contributions);
    }

    private static void Require<T>(string what, T[] found, T[] expected)
        where T : struct
    {
        if (!MemoryMarshal.AsBytes(found.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(expected.AsSpan())))
        {
            throw new CheckException($"The bits of its {what} differ from those of the first run on the CPU.");
        }
    }
}
