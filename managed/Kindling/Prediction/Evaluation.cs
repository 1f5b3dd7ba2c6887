using Kindling.Interop;
using Kindling.Models;

namespace Kindling;

/// <summary>Scores a model's margins against the labels of some data.</summary>
internal static class Evaluation
{
    public static unsafe double Score(Metric metric, Model model, DMatrix data, float[] margins, int threads)
    {
        using var pins = new Pins();
        KindlingObjective objective = model.Objective.Pin(pins);
        KindlingMetric native = metric.Native;
        double score;
        threads = NativeRuntime.Threads(threads);
        Native.DatasetScore(data.Dataset, &objective, &native, pins.Add(margins), margins.Length, threads, &score)
            .ThrowIfFailed();
        return score;
    }
}
