using Kindling.Benchmarks.Workloads;
using Kindling.Testing;

namespace Kindling.Benchmarks.Libraries;

/// <summary>XGBoost's hist method.</summary>
internal sealed class XGBoostPeer : ILibrary
{
    // XGBoost scores a small set more quickly as floats, and a large one as bins.
    private const int FewestQuantisedRows = 20_000;

    public string Name => "xgboost";

    public string? Title => XGBoostLibrary.IsAvailable ? $"XGBoost {XGBoostLibrary.Version}" : null;

    public IModel Train(Split data, Workload workload, int threads, int seed)
    {
        XGBoostMatrix matrix = data.Training.ToQuantileMatrix(threads);
        XGBoostMatrix? heldOut = workload.Metric is null ? null
            : data.HeldOut.Count < FewestQuantisedRows ? data.HeldOut.ToValidationMatrix(threads)
            : data.HeldOut.ToQuantileMatrix(threads, matrix);
        var booster = XGBoostBooster.Train(matrix, [.. workload.Parameters, $"nthread={threads}", $"seed={seed}"], 0);
        for (int round = 0; round < workload.Rounds; round++)
        {
            booster.Boost(matrix, rounds: 1);
            if (heldOut is not null)
            {
                booster.Evaluate(heldOut);
            }
        }

        return new Model(matrix, heldOut, booster);
    }

    private sealed class Model(XGBoostMatrix matrix, XGBoostMatrix? heldOut, XGBoostBooster booster) : IModel
    {
        public float[] Predict(Rows rows) => booster.PredictInPlace(rows);

        public void Dispose()
        {
            booster.Dispose();
            heldOut?.Dispose();
            matrix.Dispose();
        }
    }
}
