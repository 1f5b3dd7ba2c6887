using System.Reflection;
using Kindling.Benchmarks.Workloads;
using static Kindling.Testing.LightGbmApi;

namespace Kindling.Benchmarks.Libraries;

/// <summary>LightGBM, set to grow the trees that XGBoost would.</summary>
internal sealed class LightGbmPeer(bool quantised) : ILibrary
{
    public string Name => quantised ? "lightgbm-quantised" : "lightgbm";

    public string? Title => IsAvailable ? $"LightGBM {Version}{(quantised ? ", quantised" : "")}" : null;

    private static string? Version => typeof(LightGbmPeer).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(metadata => metadata.Key == "LightGBM").Value;

    public IModel Train(Rows rows, Workload workload, int threads, int seed)
    {
        string parameters = string.Join(
            ' ',
            $"objective={workload.Loss.LightGbmObjective} num_class={workload.Loss.Outputs}",
            $"learning_rate={workload.Eta}",
            workload.Leaves > 0
                ? $"num_leaves={workload.Leaves}"
                : $"max_depth={workload.Depth} num_leaves={1 << workload.Depth}",
            $"lambda_l2=1 min_data_in_leaf=1 min_sum_hessian_in_leaf=1 min_gain_to_split={workload.Gamma}",
            workload.Subsample < 1 ? $"bagging_fraction={workload.Subsample} bagging_freq=1" : "",
            rows.Categorical.Length > 0 ? $"categorical_feature={string.Join(',', rows.Categorical)}" : "",
            quantised ? "use_quantized_grad=true num_grad_quant_bins=16" : "",
            $"force_row_wise=true num_threads={threads} seed={seed} verbosity=-1");

        nint dataset;
        Check(rows.RowOffsets is { } offsets
            ? LGBM_DatasetCreateFromCSR(
                offsets, Integer64, rows.ColumnIndices, rows.Values, Float32, offsets.Length, rows.Values.Length,
                rows.ColumnCount, parameters, 0, out dataset)
            : LGBM_DatasetCreateFromMat(
                rows.Values, Float32, rows.Count, rows.ColumnCount, RowMajor, parameters, 0, out dataset));
        Check(LGBM_DatasetSetField(dataset, "label", rows.Labels, rows.Count, Float32));
        Check(LGBM_BoosterCreate(dataset, parameters, out nint booster));
        for (int round = 0; round < workload.Rounds; round++)
        {
            Check(LGBM_BoosterUpdateOneIter(booster, out _));
        }

        return new Model(dataset, booster, workload.Loss.Outputs, $"num_threads={threads}");
    }

    internal sealed class Model(nint dataset, nint booster, int outputs, string parameters) : IModel
    {
        public nint Booster => booster;

        public float[] Predict(Rows rows)
        {
            double[] output = new double[rows.Count * outputs];
            Check(rows.RowOffsets is { } offsets
                ? LGBM_BoosterPredictForCSR(
                    booster, offsets, Integer64, rows.ColumnIndices, rows.Values, Float32, offsets.Length,
                    rows.Values.Length, rows.ColumnCount, NormalPrediction, 0, AllRounds, parameters, out _, output)
                : LGBM_BoosterPredictForMat(
                    booster, rows.Values, Float32, rows.Count, rows.ColumnCount, RowMajor, NormalPrediction, 0,
                    AllRounds, parameters, out _, output));
            return Array.ConvertAll(output, value => (float)value);
        }

        public void Dispose()
        {
            Check(LGBM_BoosterFree(booster));
            Check(LGBM_DatasetFree(dataset));
        }
    }
}
