using System.Reflection;
using Kindling.Benchmarks.Workloads;
using static Kindling.Testing.LightGbmApi;

namespace Kindling.Benchmarks.Libraries;

/// <summary>LightGBM, set to grow the trees that XGBoost would.</summary>
internal sealed class LightGbmPeer(LightGbmPeer.Variant variant) : ILibrary
{
    /// <summary>Histograms are summed by rows or by columns, whichever is forced. Quantised ones are by rows.</summary>
    public enum Variant
    {
        Rows,
        Columns,
        Quantised,
    }

    public string Name => Suffix is null ? "lightgbm" : $"lightgbm-{Suffix}";

    public string? Title => IsAvailable ? $"LightGBM {Version}{(Suffix is null ? "" : $", {Suffix}")}" : null;

    private string? Suffix => variant switch
    {
        Variant.Columns => "columns",
        Variant.Quantised => "quantised",
        _ => null,
    };

    private static string? Version => typeof(LightGbmPeer).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
        .Single(metadata => metadata.Key == "LightGBM").Value;

    public IModel Train(Split data, Workload workload, int threads, int seed)
    {
        int[] categorical = data.Training.Categorical;
        string parameters = string.Join(
            ' ',
            $"objective={workload.Loss.LightGbmObjective} num_class={workload.Loss.Outputs}",
            $"learning_rate={workload.Eta}",
            workload.Leaves > 0
                ? $"num_leaves={workload.Leaves}"
                : $"max_depth={workload.Depth} num_leaves={1 << workload.Depth}",
            $"lambda_l2=1 min_data_in_leaf=1 min_sum_hessian_in_leaf=1 min_gain_to_split={workload.Gamma}",
            workload.Subsample < 1 ? $"bagging_fraction={workload.Subsample} bagging_freq=1" : "",
            workload.ColumnsByNode < 1 ? $"feature_fraction_bynode={workload.ColumnsByNode}" : "",
            workload.Metric is { } metric ? MetricParameters(metric) : "",
            categorical.Length > 0 ? $"categorical_feature={string.Join(',', categorical)}" : "",
            variant == Variant.Quantised ? "use_quantized_grad=true num_grad_quant_bins=16" : "",
            variant == Variant.Columns ? "force_col_wise=true" : "force_row_wise=true",
            $"num_threads={threads} seed={seed} verbosity=-1");

        nint training = ToDataset(data.Training, parameters, reference: 0);
        Check(LGBM_BoosterCreate(training, parameters, out nint booster));
        nint heldOut = workload.Metric is null ? 0 : ToDataset(data.HeldOut, parameters, training);
        if (heldOut != 0)
        {
            Check(LGBM_BoosterAddValidData(booster, heldOut));
        }

        Check(LGBM_BoosterGetEvalCounts(booster, out int metrics));
        double[] scores = new double[metrics];
        for (int round = 0; round < workload.Rounds; round++)
        {
            Check(LGBM_BoosterUpdateOneIter(booster, out _));
            if (heldOut != 0)
            {
                Check(LGBM_BoosterGetEval(booster, FirstValidationSet, out _, scores));
            }
        }

        return new Model(
            heldOut == 0 ? [training] : [heldOut, training], booster, workload.Loss.Outputs, $"num_threads={threads}");
    }

    private static string MetricParameters(string metric) => metric.Split('@') switch
    {
        ["auc" or "rmse"] => $"metric={metric}",
        ["logloss"] => "metric=binary_logloss",
        ["mlogloss"] => "metric=multi_logloss",
        ["ndcg", string ranks] => $"metric=ndcg eval_at={ranks}",
        _ => throw new ArgumentException($"LightGBM's name for {metric} is not known here.", nameof(metric)),
    };

    private static nint ToDataset(Rows rows, string parameters, nint reference)
    {
        nint dataset;
        Check(rows.RowOffsets is { } offsets
            ? LGBM_DatasetCreateFromCSR(
                offsets, Integer64, rows.ColumnIndices, rows.Values, Float32, offsets.Length, rows.Values.Length,
                rows.ColumnCount, parameters, reference, out dataset)
            : LGBM_DatasetCreateFromMat(
                rows.Values, Float32, rows.Count, rows.ColumnCount, RowMajor, parameters, reference, out dataset));
        Check(LGBM_DatasetSetField(dataset, "label", rows.Labels, rows.Count, Float32));
        if (Array.ConvertAll(rows.QuerySizes, size => (int)size) is [_, ..] queries)
        {
            Check(LGBM_DatasetSetField(dataset, "group", queries, queries.Length, Integer32));
        }

        return dataset;
    }

    internal sealed class Model(nint[] datasets, nint booster, int outputs, string parameters) : IModel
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
            Array.ForEach(datasets, dataset => Check(LGBM_DatasetFree(dataset)));
        }
    }
}
