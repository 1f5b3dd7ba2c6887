using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>A trained model, which adds score columns to data. Any number of threads may use it at once.</summary>
/// <remarks>
/// It is not disposable, because disposing one prediction engine would then end the model for all the others.
/// </remarks>
public sealed class KindlingTransformer : ISingleFeaturePredictionTransformer<Booster>
{
    private readonly ScoreColumns _columns;
    private readonly Scorer _scorer;
    private readonly string[] _inputNames;

    internal KindlingTransformer(Booster booster, ScoreColumns columns, DataViewSchema trainingSchema)
    {
        (Model, _columns, _scorer) = (booster, columns, new Scorer(booster));
        FeatureColumnType = trainingSchema[columns.FeatureColumn].Type;
        _inputNames = [.. trainingSchema.Select(column => column.Name)];
    }

    /// <summary>The trees, for importance, SHAP, the training history or a file that XGBoost opens.</summary>
    public Booster Model { get; }

    /// <summary>The column that it reads.</summary>
    public string FeatureColumnName => _columns.FeatureColumn;

    /// <summary>The type of that column.</summary>
    public DataViewType FeatureColumnType { get; }

    bool ITransformer.IsRowToRowMapper => true;

    /// <summary>Adds the score columns, which are computed as they are read.</summary>
    /// <exception cref="DataValidationException">The features are absent, or differ from those of training.</exception>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return Mapping(input.Schema).Transform(input);
    }

    /// <summary>The columns that <see cref="Transform"/> gives.</summary>
    /// <exception cref="DataValidationException">The features are absent, or differ from those of training.</exception>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) =>
        Mapping(inputSchema).GetOutputSchema(inputSchema);

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) =>
        Mapping(inputSchema).GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => SavedStages.Make(Model, _columns, _inputNames).Save(ctx);

    private ITransformer Mapping(DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        ColumnRule.Features.Check(FeatureColumnName, ColumnShape.Find(inputSchema, FeatureColumnName));
        DataViewSchema.Column features = inputSchema[FeatureColumnName];
        _scorer.CheckWidth(((VectorDataViewType)features.Type).Size, FeatureColumnName);

        // Slots are matched by position, as everywhere in ML.NET. A shuffle of the same names is surely a mistake.
        if (features.DistinctSlotNames() is { } names && Model.FeatureNames is { } trained
            && !names.SequenceEqual(trained) && names.ToHashSet().SetEquals(trained))
        {
            (string found, string expected) = names.Zip(trained).First(pair => pair.First != pair.Second);
            throw new DataValidationException(
                $"Its slots are in another order than in training: '{found}' stands where '{expected}' did.",
                column: FeatureColumnName);
        }

        return _columns.Estimator(_scorer, ScoreColumns.NextSetId(inputSchema)).Fit(_columns.NoRows());
    }
}
