using Kindling.Models;
using Microsoft.Extensions.Logging;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>The labelled rows of a view, read in one pass, with each query's rows brought together.</summary>
internal sealed partial class Examples : IDisposable
{
    private readonly string? _set;
    private readonly long[] _positions;
    private readonly DataViewSchema.Column _features;

    public Examples(IDataView view, ModelTask task, KindlingTrainerOptions options, string? set)
    {
        _set = set;
        _positions = [];
        try
        {
            task.CheckColumns(options, name => ColumnShape.Find(view.Schema, name));
            _features = view.Schema[options.FeatureColumnName];
            Label = new LabelColumn(view.Schema[options.LabelColumnName], task);
            string[]? names = SlotNames.Of(_features, _features.Name);
            var described = new DMatrixOptions
            {
                FeatureNames = names,
                CategoricalFeatures = [.. options.CategoricalSlots.Select(slot => Find(slot, names, _features))],
                Missing = options.ZeroIsMissing ? 0 : float.NaN,
            };
            var parts = new ArrowColumns
            {
                Weight = options.ExampleWeightColumnName,
                Group = task is ModelTask.Ranking ? options.RowGroupColumnName : null,
            };
            Example[] rows = Read(view, parts, options);
            _positions = Array.ConvertAll(rows, row => row.Position);
            Times = options.TimeColumnName is null ? [] : Array.ConvertAll(rows, row => row.Time);
            using DMatrix arrays = ExampleBatches.Load(rows, options.ZeroIsMissing, described);
            Targets targets = Label.Describe(arrays.Targets with { Schema = TargetSchema.Of(parts) });
            Data = new DMatrix(arrays.Features, targets);
        }
        catch (DataValidationException error)
        {
            throw Locate(error);
        }
    }

    public DMatrix Data { get; }

    public LabelColumn Label { get; }

    /// <summary>One for each row, or none if no column is named.</summary>
    public double[] Times { get; }

    /// <summary>Refuses vectors that lack a feature. The library would let sparse ones be narrower.</summary>
    public void CheckSlots(FeatureSchema features)
    {
        try
        {
            SlotOrder.Match(features, _features, _features.Name);
        }
        catch (DataValidationException error)
        {
            throw Locate(error);
        }
    }

    /// <summary>Gives an error in <see cref="Data"/> the number that its row had in the view.</summary>
    public DataValidationException Locate(DataValidationException error) =>
        new(error.Reason, error.Row < _positions.Length ? _positions[error.Row.Value] : error.Row, error.Column, _set);

    public void Dispose() => Data.Dispose();

    private static int Find(string slot, string[]? names, DataViewSchema.Column features)
    {
        int index = Array.IndexOf(names ?? [], slot);
        return index >= 0 ? index : throw new DataValidationException(
            names is null
                ? $"The slot '{slot}' cannot be marked as categorical, because the slots have no distinct names."
                : $"The slot '{slot}' is marked as categorical, but there is none of that name.",
            column: features.Name);
    }

    private Example[] Read(IDataView view, ArrowColumns parts, KindlingTrainerOptions options)
    {
        bool hasQueries = parts.Group is not null;
        DataViewSchema.Column features = _features;
        DataViewSchema.Column label = view.Schema[options.LabelColumnName];
        DataViewSchema.Column? weight = parts.Weight is null ? null : view.Schema[parts.Weight];
        DataViewSchema.Column? query = parts.Group is null ? null : view.Schema[parts.Group];
        DataViewSchema.Column? time = options.TimeColumnName is { } name ? view.Schema[name] : null;
        using DataViewRowCursor cursor = view.GetRowCursor(
            new[] { features, label, weight, query, time }.OfType<DataViewSchema.Column>().Distinct());
        Func<VBuffer<float>> readFeatures = cursor.Reader<VBuffer<float>>(features);
        Func<float> readLabel = Label.Reader(cursor);
        Func<float>? readWeight = weight is null ? null : cursor.Reader<float>(weight.Value);
        Func<long?>? readQuery = query is null ? null : cursor.KeyReader(query.Value);
        Func<double>? readTime = time is null ? null : cursor.TimeReader(time.Value);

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

            double when = readTime?.Invoke() ?? 0;
            if (double.IsNaN(when))
            {
                throw new DataValidationException("The time is missing.", cursor.Position, options.TimeColumnName);
            }

            var row = new Example(
                cursor.Position, readFeatures(), value, readWeight?.Invoke(), readQuery?.Invoke(), when);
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

    [LoggerMessage(100, LogLevel.Warning, "{Count} rows are left out, because their label '{Column}' is missing.")]
    private static partial void LeftOut(ILogger logger, long count, string column);
}

/// <summary>A row to train on, and where it stood in its view.</summary>
internal readonly record struct Example(
    long Position, VBuffer<float> Features, float Label, float? Weight, long? Query, double Time);
