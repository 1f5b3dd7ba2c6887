using Kindling.Benchmarks.Workloads;
using Kindling.Testing;

namespace Kindling.Benchmarks.Libraries;

/// <summary>Hands dense or sparse rows to Kindling and to XGBoost, each in its quickest way.</summary>
internal static class RowsExtensions
{
    public static DMatrix ToKindling(this Rows rows) => rows.RowOffsets is { } offsets
        ? DMatrix.FromCsr(offsets, rows.ColumnIndices, rows.Values, rows.ColumnCount, rows.Labels)
        : DMatrix.FromDense(
            rows.Values,
            rows.Count,
            rows.ColumnCount,
            rows.Labels,
            new() { CategoricalFeatures = rows.Categorical, GroupSizes = rows.QuerySizes });

    /// <summary>One worker's consecutive part of dense rows.</summary>
    public static DMatrix Share(this Rows rows, long rank, int workers)
    {
        (int first, int end) = ((int)(rows.Count * rank / workers), (int)(rows.Count * (rank + 1) / workers));
        return DMatrix.FromDense(
            rows.Values.AsMemory((first * rows.ColumnCount)..(end * rows.ColumnCount)),
            end - first,
            rows.ColumnCount,
            rows.Labels.AsMemory(first..end));
    }

    public static float[] Predict(this Booster booster, Rows rows, PredictionOptions options)
    {
        if (rows.RowOffsets is null)
        {
            return booster.Predict(rows.Values, rows.Count, options);
        }

        using DMatrix sparse = (rows with { Labels = [] }).ToKindling();
        return booster.Predict(sparse, options);
    }

    /// <summary>A plain DMatrix of the features alone.</summary>
    public static XGBoostMatrix ToXGBoost(this Rows rows, int threads) => rows.RowOffsets is { } offsets
        ? XGBoostMatrix.FromCsr(offsets, rows.ColumnIndices, rows.Values, rows.ColumnCount, threads)
        : XGBoostMatrix.FromDense(rows.Values, rows.Count, rows.ColumnCount, threads);

    /// <summary>A plain DMatrix, with the labels.</summary>
    public static XGBoostMatrix ToValidationMatrix(this Rows rows, int threads) =>
        (rows.Categorical.Length == 0
            ? rows.ToXGBoost(threads)
            : rows.ToXGBoost(threads).SetCategorical(rows.CategoricalFlags)).SetTargets(rows);

    /// <summary>A QuantileDMatrix, with the labels. It may take the cuts of another.</summary>
    public static XGBoostMatrix ToQuantileMatrix(this Rows rows, int threads, XGBoostMatrix? reference = null) =>
        (rows.RowOffsets is { } offsets
            ? XGBoostMatrix.QuantileFromCsr(
                offsets, rows.ColumnIndices, rows.Values, rows.ColumnCount, threads, reference)
            : XGBoostMatrix.QuantileFromDense(rows.Values, rows.Count, rows.CategoricalFlags, threads, reference))
        .SetTargets(rows);

    /// <summary>Sets the labels, and the queries if there are any.</summary>
    public static XGBoostMatrix SetTargets(this XGBoostMatrix matrix, Rows rows) =>
        (rows.QueryRows == 0 ? matrix : matrix.SetGroups(rows.QuerySizes)).SetLabels(rows.Labels);

    public static float[] PredictInPlace(this XGBoostBooster booster, Rows rows) => rows.RowOffsets is { } offsets
        ? booster.PredictInPlace(offsets, rows.ColumnIndices, rows.Values, rows.ColumnCount)
        : booster.PredictInPlace(rows.Values, rows.Count, rows.ColumnCount);
}
