using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks.Libraries;

/// <summary>Kindling, through its public API.</summary>
internal sealed class KindlingLibrary : ILibrary
{
    public string Name => "kindling";

    public string Title => $"Kindling {NativeRuntime.Version}";

    public IModel Train(Rows rows, Workload workload, int threads, int seed)
    {
        DMatrix matrix = rows.ToKindling();
        BoosterOptions options = BoosterOptions.Parse([.. workload.Parameters, $"nthread={threads}", $"seed={seed}"]);
        return new Model(
            matrix, Booster.Train(matrix, options, workload.Rounds), new PredictionOptions { Threads = threads });
    }

    private sealed class Model(DMatrix matrix, Booster booster, PredictionOptions options) : IModel
    {
        public float[] Predict(Rows rows) => booster.Predict(rows, options);

        public void Dispose()
        {
            booster.Dispose();
            matrix.Dispose();
        }
    }
}
