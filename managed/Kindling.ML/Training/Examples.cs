using Microsoft.Extensions.Logging;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>The labelled rows of a view, read in one pass, with each query's rows brought together.</summary>
internal sealed partial class Examples : IDisposable
{
    private readonly string? _set;
    private readonly long[] _positions;

    public Examples(IDataView view, ModelTask task, KindlingTrainerOptions options, string? set)
    {
        _set = set;
        _positions = [];
        try
        {
            task.CheckColumns(options, name => ColumnShape.Find(view.Schema, name));
            DataViewSchema.Column features = view.Schema[options.FeatureColumnName];
            DataViewSchema.Column label = view.Schema[options.LabelColumnName];
            if (task is ModelTask.MulticlassClassification)
            {
                (ClassCount, Classes) = (checked((int)((KeyDataViewType)label.Type).Count), KeyValues.Of(label));
            }

            string[]? names = features.DistinctSlotNames();
            var described = new DMatrixOptions
            {
                FeatureNames = names,
                CategoricalFeatures = [.. options.CategoricalSlots.Select(slot => Find(slot, names, features))],
                LabelNames = [label.Name],
                ClassNames = Classes?.DistinctNames,
            };
            Example[] rows = Read(view, task is ModelTask.Ranking, options);
            _positions = Array.ConvertAll(rows, row => row.Position);
            Data = ExampleBatches.Load(rows, options.ZeroIsMissing, described);
        }
        catch (DataValidationException error)
        {
            throw Locate(error);
        }
    }

    public DMatrix Data { get; }

    /// <summary>For multiclass, the size of the label's key. Some classes may have no rows.</summary>
    public int ClassCount { get; }

    public KeyValues? Classes { get; }

    /// <summary>Gives an error in <see cref="Data"/> the number that its row had in the view.</summary>
    public DataValidationException Locate(DataValidationException error) =>
        new(error.Reason, error.Row < _positions.Length ? _positions[error.Row.Value] : error.Row, error.Column, _set);

    public void Dispose() => Data.Dispose();

    private static int Find(string slot, string[]? names, DataViewSchema.Column features) =>
        Array.IndexOf(names ?? [], slot) is >= 0 and int index ? index : throw new DataValidationException(
            names is null
                ? $"The slot '{slot}' cannot be marked as categorical, because the slots have no distinct names."
                : $"The slot '{slot}' is marked as categorical, but there is none of that name.",
            column: features.Name);

    private static Example[] Read(IDataView view, bool hasQueries, KindlingTrainerOptions options)
    {
        DataViewSchema.Column features = view.Schema[options.FeatureColumnName];
        DataViewSchema.Column label = view.Schema[options.LabelColumnName];
        DataViewSchema.Column? weight = options.ExampleWeightColumnName is { } name ? view.Schema[name] : null;
        DataViewSchema.Column? query = hasQueries ? view.Schema[options.RowGroupColumnName] : null;
        using DataViewRowCursor cursor =
            view.GetRowCursor(new[] { features, label, weight, query }.OfType<DataViewSchema.Column>().Distinct());
        Func<VBuffer<float>> readFeatures = cursor.Reader<VBuffer<float>>(features);
        Func<float> readLabel = LabelReader(cursor, label);
        Func<float>? readWeight = weight is null ? null : cursor.Reader<float>(weight.Value);
        Func<long?>? readQuery = query is null ? null : cursor.KeyReader(query.Value);

        List<Example> rows = [];
        long unlabelled = 0;
        while (cursor.MoveNext())
        {
            float value = readLabel();
            if (float.IsNaN(value))
            {
                unlabelled++;
                continue;
            }

            var row = new Example(cursor.Position, readFeatures(), value, readWeight?.Invoke(), readQuery?.Invoke());
            features.CheckLength(row.Features.Length, row.Position);
            rows.Add(hasQueries && row.Query is null
                ? throw new DataValidationException("The query is missing.", row.Position, options.RowGroupColumnName)
                : row);
        }

        if (rows.Count == 0)
        {
            throw new DataValidationException(
                unlabelled == 0 ? "The data has no rows." : "Every row's label is missing.", column: label.Name);
        }

        if (unlabelled > 0 && options.Training.Logger is { } logger)
        {
            LeftOut(logger, unlabelled, label.Name);
        }

        return hasQueries ? [.. rows.GroupBy(row => row.Query).SelectMany(group => group)] : [.. rows];
    }

    private static Func<float> LabelReader(DataViewRow row, DataViewSchema.Column label)
    {
        switch (label.Type)
        {
            case KeyDataViewType:
                Func<long?> key = row.KeyReader(label);
                return () => key() ?? float.NaN;
            case BooleanDataViewType:
                Func<bool> flag = row.Reader<bool>(label);
                return () => flag() ? 1 : 0;
            default:
                return row.Reader<float>(label);
        }
    }

    [LoggerMessage(100, LogLevel.Warning, "{Count} rows are left out, because their label '{Column}' is missing.")]
    private static partial void LeftOut(ILogger logger, long count, string column);
}

/// <summary>A row to train on, and where it stood in its view.</summary>
internal readonly record struct Example(
    long Position, VBuffer<float> Features, float Label, float? Weight, long? Query);
