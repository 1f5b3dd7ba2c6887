using Microsoft.Data.Analysis;
using Microsoft.ML;

namespace Kindling.ML;

/// <summary>Makes a <see cref="DMatrix"/> from ML.NET's tables.</summary>
public static class DataViewExtensions
{
    /// <summary>Copies an <see cref="IDataView"/>, such as a <see cref="DataFrame"/>.</summary>
    /// <remarks>
    /// Text and keys are categorical, and a key stands for its value. A vector of <c>float</c> gives a column for each
    /// slot, under the slot's name or else <c>Column.0</c>, <c>Column.1</c> and so on. NaN, empty text, a missing key
    /// and a null are missing values.
    /// </remarks>
    /// <param name="data">The rows, which are read once.</param>
    /// <param name="columns">The part that each column plays. A vector's name stands for all its slots.</param>
    /// <param name="options">Whatever the columns do not carry.</param>
    /// <exception cref="DataValidationException">
    /// A column is absent or of an unusable type, or a label or weight is wrong.
    /// </exception>
    public static DMatrix ToDMatrix(this IDataView data, ArrowColumns? columns = null, DMatrixOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        columns ??= new ArrowColumns();
        options ??= new DMatrixOptions();
        var table = new ViewTable(data, columns);
        ArrowColumns parts = columns with
        {
            Features = columns.Features is null ? null : table.Expand(columns.Features),
            Labels = table.Expand(columns.Labels),
            BaseMargins = table.Expand(columns.BaseMargins),
            Categorical = table.Expand(columns.Categorical),
            Indexes = [.. table.Keys],
        };

        // To list a key as categorical would be to ask for it, even if it only identifies its rows.
        ColumnSchema MarkKey(ColumnSchema column) =>
            column is { Role: ColumnRole.Feature, Name: { } name } && table.Keys.Contains(name)
                ? column with { IsCategorical = true }
                : column;

        Func<ColumnSchema, ColumnSchema> describe = options.Describe;
        return DMatrix.FromArrow(table.Batches, parts, options with { Describe = column => describe(MarkKey(column)) });
    }
}
