using System.Text;
using static Kindling.Testing.XGBoostApi;

namespace Kindling.Testing;

/// <summary>XGBoost's quickest call for one row: in place, with its proxy and both JSON arguments made once.</summary>
public sealed unsafe class XGBoostRowPredictor : IDisposable
{
    private readonly XGBoostBooster _booster;
    private readonly float[] _row;
    private readonly byte[] _table;
    private readonly byte[] _config = Terminated(XGBoostBooster.PredictionConfig(XGBoostPrediction.Value, 0, 0));
    private readonly nint _proxy;

    public XGBoostRowPredictor(XGBoostBooster booster, int columns)
    {
        _booster = booster;
        _row = GC.AllocateArray<float>(columns, pinned: true);
        fixed (float* values = _row)
        {
            _table = Terminated(ArrayInterface(values, "<f4", 1, columns));
        }

        Check(XGProxyDMatrixCreate(out _proxy));
    }

    /// <summary>The value of the first output.</summary>
    public float Predict(ReadOnlySpan<float> row)
    {
        row.CopyTo(_row);
        Check(XGBoosterPredictFromDense(_booster.Handle, _table, _config, _proxy, out _, out _, out float* result));
        return *result;
    }

    public void Dispose() => Check(XGDMatrixFree(_proxy));

    private static byte[] Terminated(string text) => Encoding.UTF8.GetBytes(text + '\0');
}
