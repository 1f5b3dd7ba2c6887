using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks.Libraries;

/// <summary>Kindling, through its public API.</summary>
internal sealed class KindlingLibrary : ILibrary
{
    public string Name => "kindling";

    public string Title => $"Kindling {NativeRuntime.Version}";

    public IModel Train(Split data, Workload workload, int threads, int seed)
    {
        DMatrix matrix = data.Training.ToKindling();
        DMatrix? heldOut = workload.Metric is null ? null : data.HeldOut.ToKindling();
        BoosterOptions options = BoosterOptions.Parse([.. workload.Parameters, $"nthread={threads}", $"seed={seed}"]);
        Booster booster = Booster.Train(
            matrix, options, workload.Rounds, new() { Validation = heldOut is null ? [] : [new("held-out", heldOut)] });
        return new Model(matrix, heldOut, booster, new PredictionOptions { Threads = threads });
    }

    private sealed class Model(DMatrix matrix, DMatrix? heldOut, Booster booster, PredictionOptions options) : IModel
    {
        public float[] Predict(Rows rows) => booster.Predict(rows, options);

        public void Dispose()
        {
            booster.Dispose();
            heldOut?.Dispose();
            matrix.Dispose();
        }
    }
}
