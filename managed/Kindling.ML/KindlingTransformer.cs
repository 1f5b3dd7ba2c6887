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
    private readonly string[] _inputNames;

    internal KindlingTransformer(Booster booster, ScoreColumns columns, DataViewSchema trainingSchema)
    {
        (Model, _columns) = (booster, columns);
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

    /// <summary>Adds the score columns, which are computed as they are read. Slots are matched by name.</summary>
    /// <exception cref="DataValidationException">The features are absent, or lack a slot of training.</exception>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return Mapping(input.Schema).Transform(input);
    }

    /// <summary>The columns that <see cref="Transform"/> gives.</summary>
    /// <exception cref="DataValidationException">The features are absent, or lack a slot of training.</exception>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) =>
        Mapping(inputSchema).GetOutputSchema(inputSchema);

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) =>
        Mapping(inputSchema).GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) => SavedStages.Make(Model, _columns, _inputNames).Save(ctx);

    private ITransformer Mapping(DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        ColumnRule.Features.Check(FeatureColumnName, ColumnShape.Find(inputSchema, FeatureColumnName));
        var slots = SlotOrder.Match(Model.Schema.FeatureSet, inputSchema[FeatureColumnName], FeatureColumnName);
        var scorer = new Scorer(Model, slots, _columns.OutputOfKey);
        return _columns.Estimator(scorer, ScoreColumns.NextSetId(inputSchema)).Fit(_columns.NoRows());
    }
}
