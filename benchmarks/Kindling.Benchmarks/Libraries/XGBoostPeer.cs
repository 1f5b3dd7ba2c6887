using Kindling.Benchmarks.Workloads;
using Kindling.Testing;

namespace Kindling.Benchmarks.Libraries;

/// <summary>XGBoost's hist method.</summary>
internal sealed class XGBoostPeer : ILibrary
{
    public string Name => "xgboost";

    public string? Title => XGBoostLibrary.IsAvailable ? $"XGBoost {XGBoostLibrary.Version}" : null;

    public IModel Train(Rows rows, Workload workload, int threads, int seed)
    {
        bool[] categorical = [.. Enumerable.Range(0, rows.ColumnCount).Select(rows.Categorical.Contains)];
        XGBoostMatrix matrix = rows.RowOffsets is { } offsets
            ? XGBoostMatrix.QuantileFromCsr(offsets, rows.ColumnIndices, rows.Values, rows.ColumnCount, threads)
            : XGBoostMatrix.QuantileFromDense(rows.Values, rows.Count, categorical, threads);
        matrix.SetLabels(rows.Labels);
        string[] parameters = [.. workload.Parameters, $"nthread={threads}", $"seed={seed}"];
        return new Model(matrix, XGBoostBooster.Train(matrix, parameters, workload.Rounds));
    }

    private sealed class Model(XGBoostMatrix matrix, XGBoostBooster booster) : IModel
    {
        public float[] Predict(Rows rows) => rows.RowOffsets is { } offsets
            ? booster.PredictInPlace(offsets, rows.ColumnIndices, rows.Values, rows.ColumnCount)
            : booster.PredictInPlace(rows.Values, rows.Count, rows.ColumnCount);

        public void Dispose()
        {
            booster.Dispose();
            matrix.Dispose();
        }
    }
}
