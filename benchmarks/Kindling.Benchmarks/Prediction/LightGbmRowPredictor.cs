using System.Runtime.InteropServices;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Workloads;
using static Kindling.Testing.LightGbmApi;

namespace Kindling.Benchmarks.Prediction;

/// <summary>LightGBM's quickest call for one row, which parses its settings only once.</summary>
internal sealed unsafe partial class LightGbmRowPredictor : IDisposable
{
    private const string Library = "lib_lightgbm";

    private readonly LightGbmPeer.Model _model;
    private readonly nint _settings;

    public LightGbmRowPredictor(Rows training, Workload workload)
    {
        _model = (LightGbmPeer.Model)new LightGbmPeer(LightGbmPeer.Variant.Rows)
            .Train(new Split(training, training), workload, threads: 1, seed: 0);
        Check(LGBM_BoosterPredictForMatSingleRowFastInit(
            _model.Booster, NormalPrediction, 0, AllRounds, Float32, training.ColumnCount, "num_threads=1",
            out _settings));
    }

    public double Predict(float[] row)
    {
        Check(LGBM_BoosterPredictForMatSingleRowFast(_settings, row, out _, out double value));
        return value;
    }

    public void Dispose()
    {
        Check(LGBM_FastConfigFree(_settings));
        _model.Dispose();
    }

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int LGBM_BoosterPredictForMatSingleRowFastInit(
        nint booster, int kind, int firstRound, int rounds, int type, int columns, string parameters,
        out nint settings);

    [LibraryImport(Library)]
    private static partial int LGBM_BoosterPredictForMatSingleRowFast(
        nint settings, float[] row, out long written, out double output);

    [LibraryImport(Library)]
    private static partial int LGBM_FastConfigFree(nint settings);
}
