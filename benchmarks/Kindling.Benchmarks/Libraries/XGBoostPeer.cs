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
        XGBoostMatrix matrix = rows.ToQuantileMatrix(threads);
        string[] parameters = [.. workload.Parameters, $"nthread={threads}", $"seed={seed}"];
        return new Model(matrix, XGBoostBooster.Train(matrix, parameters, workload.Rounds));
    }

    private sealed class Model(XGBoostMatrix matrix, XGBoostBooster booster) : IModel
    {
        public float[] Predict(Rows rows) => booster.PredictInPlace(rows);

        public void Dispose()
        {
            booster.Dispose();
            matrix.Dispose();
        }
    }
}
