using Kindling.Benchmarks.Workloads;

namespace Kindling.Benchmarks.Libraries;

/// <summary>Kindling, through its public API.</summary>
internal sealed class KindlingLibrary : ILibrary
{
    public string Name => "kindling";

    public string Title => $"Kindling {NativeRuntime.Version}";

    public IModel Train(Rows rows, Workload workload, int threads, int seed)
    {
        DMatrix matrix = Borrow(rows);
        BoosterOptions options = BoosterOptions.Parse([.. workload.Parameters, $"nthread={threads}", $"seed={seed}"]);
        return new Model(
            matrix, Booster.Train(matrix, options, workload.Rounds), new PredictionOptions { Threads = threads });
    }

    public static DMatrix Borrow(Rows rows) => rows.RowOffsets is { } offsets
        ? DMatrix.FromCsr(offsets, rows.ColumnIndices, rows.Values, rows.ColumnCount, rows.Labels)
        : DMatrix.FromDense(
            rows.Values, rows.Count, rows.ColumnCount, rows.Labels, new() { CategoricalFeatures = rows.Categorical });

    private sealed class Model(DMatrix matrix, Booster booster, PredictionOptions options) : IModel
    {
        public float[] Predict(Rows rows)
        {
            if (rows.RowOffsets is null)
            {
                return booster.Predict(rows.Values, rows.Count, options);
            }

            using DMatrix sparse = Borrow(rows with { Labels = [] });
            return booster.Predict(sparse, options);
        }

        public void Dispose()
        {
            booster.Dispose();
            matrix.Dispose();
        }
    }
}
