using System.Diagnostics;
using Kindling.Benchmarks.Libraries;
using Kindling.Benchmarks.Workloads;
using Kindling.Testing;

namespace Kindling.GpuCheck.Timing;

/// <summary>
/// The XGBoost that <c>KINDLING_XGBOOST</c> names. Copying rows to the GPU is timed, as it is for Kindling.
/// </summary>
internal sealed class XGBoostContender(bool onGpu, int threads) : IContender
{
    private string _version = "";

    public string Name => $"XGBoost{_version}, {(onGpu ? "GPU" : $"{threads} threads")}";

    private string[] Placement => [$"device={(onGpu ? "cuda:0" : "cpu")}", $"nthread={threads}"];

    public void WarmUp(Job job)
    {
        _version = $" {XGBoostLibrary.Version}";
        using XGBoostMatrix data = job.Training.ToXGBoost(threads).SetTargets(job.Training);
        using XGBoostBooster trial = XGBoostBooster.Train(data, [.. job.Parameters, .. Placement], rounds: 1);
        if (onGpu && trial.Device != "cuda:0")
        {
            throw new CheckException(
                "It would run on the CPU. KINDLING_XGBOOST must name a CUDA build, 2.0 or later, that suits this GPU.");
        }

        Run(job);
    }

    public Lap Run(Job job)
    {
        var clock = Stopwatch.StartNew();
        using XGBoostMatrix data = ToTrainingMatrix(job.Training);
        using XGBoostMatrix? heldOut = job.Workload.Metric is null ? null : ToValidationMatrix(job.HeldOut, data);
        using XGBoostBooster model = XGBoostBooster.Train(data, [.. job.Parameters, .. Placement], rounds: 0);
        List<double> readings = [clock.Elapsed.TotalSeconds];
        for (int round = 0; round < job.Workload.Rounds; round++)
        {
            model.Boost(data, rounds: 1);
            if (heldOut is not null)
            {
                model.Evaluate(heldOut);
            }

            readings.Add(clock.Elapsed.TotalSeconds);
        }

        clock.Restart();
        float[] predictions = Predict(model, job.HeldOut);
        double prediction = clock.Elapsed.TotalSeconds;
        clock.Restart();
        using XGBoostMatrix explained =
            job.Explained.ToXGBoost(threads).SetCategorical(job.Explained.CategoricalFlags);
        model.Predict(explained, XGBoostPrediction.Contributions);
        double shap = clock.Elapsed.TotalSeconds;
        return Lap.Of(readings, prediction, shap, job.Workload.Loss.Score(job.HeldOut, predictions));
    }

    private XGBoostMatrix ToTrainingMatrix(Rows rows) => onGpu ? ToGpuMatrix(rows) : rows.ToQuantileMatrix(threads);

    private XGBoostMatrix ToValidationMatrix(Rows rows, XGBoostMatrix training) =>
        onGpu ? ToGpuMatrix(rows, training) : rows.ToValidationMatrix(threads);

    // XGBoost takes sparse rows only from the host. It bins a plain DMatrix of them on the GPU, in the first round.
    private XGBoostMatrix ToGpuMatrix(Rows rows, XGBoostMatrix? reference = null)
    {
        if (rows.RowOffsets is not null)
        {
            return rows.ToXGBoost(threads).SetTargets(rows);
        }

        using var table = new DeviceTable(rows.Values, rows.Count);
        return XGBoostMatrix.QuantileFromDevice(table, rows.CategoricalFlags, threads, reference).SetTargets(rows);
    }

    private float[] Predict(XGBoostBooster model, Rows rows)
    {
        if (!onGpu || rows.RowOffsets is not null)
        {
            return model.PredictInPlace(rows);
        }

        using var table = new DeviceTable(rows.Values, rows.Count);
        return model.PredictInPlace(table);
    }
}
