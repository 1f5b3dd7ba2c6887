using Kindling.Models;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>The stage of a saved model that puts the slots of its features in training's order, by name.</summary>
/// <remarks>
/// Like every custom mapping, it is saved as no more than a name. What it must know travels as the key values of two
/// columns that are never read, so a missing slot is refused as soon as the stage is shown a schema.
/// </remarks>
internal sealed class SlotOrderStage : ITransformer
{
    /// <summary>Saved files hold this, so what it stands for may never change.</summary>
    public const string Contract = "Kindling.SlotOrder";

    private const string FeatureNamesColumn = "Kindling.FeatureNames";
    private const string VectorNameColumn = "Kindling.VectorName";

    public bool IsRowToRowMapper => true;

    /// <summary>The stages to save, after those that make the columns of a <see cref="SavedRow"/>.</summary>
    public static IEstimator<ITransformer>[] Stages(MLContext context, string[] featureNames, string vectorName) =>
    [
        KeyValues.Text(featureNames).MakeKey(context, FeatureNamesColumn, SavedRow.ModelColumn),
        KeyValues.Text([vectorName]).MakeKey(context, VectorNameColumn, SavedRow.ModelColumn),
        Placeholder(),
        context.Transforms.DropColumns(FeatureNamesColumn, VectorNameColumn),
    ];

    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) =>
        Mapping(inputSchema).GetOutputSchema(inputSchema);

    public IDataView Transform(IDataView input) => Mapping(input.Schema).Transform(input);

    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) =>
        Mapping(inputSchema).GetRowToRowMapper(inputSchema);

    public void Save(ModelSaveContext ctx) => Placeholder().Fit(NoRows()).Save(ctx);

    // Only its name is saved, and StageFactory answers to that.
    private static IEstimator<ITransformer> Placeholder() => new MLContext().Transforms
        .CustomMapping<Row, Row>((input, output) => output.Features = input.Features, Contract);

    private static ITransformer Mapping(DataViewSchema schema)
    {
        string[] featureNames = KeyValues.Of(schema[FeatureNamesColumn])!.Names;
        string vectorName = KeyValues.Of(schema[VectorNameColumn])!.Names[0];
        DataViewSchema.Column vector = schema[SavedRow.FeaturesColumn];

        // Without a size there are no names, and the width of each row is checked as it is scored.
        var model = new FeatureSchema { Count = featureNames.Length, Names = featureNames };
        SlotOrder order = vector.Type is VectorDataViewType { IsKnownSize: true }
            ? SlotOrder.Match(model, vector, vectorName)
            : SlotOrder.ByPosition(model.Count);
        return order.IsByPosition
            ? new TransformerChain<ITransformer>()
            : new MLContext().Transforms
                .CustomMapping<Row, Row>((input, output) => output.Fill(input.Features, order), contractName: null)
                .Fit(NoRows());
    }

    private static IDataView NoRows() => new MLContext().Data.LoadFromEnumerable<Row>([]);

    private sealed class Row
    {
        private float[]? _values;

        [ColumnName(SavedRow.FeaturesColumn)]
        public VBuffer<float> Features { get; set; }

        public void Fill(in VBuffer<float> slots, SlotOrder order)
        {
            _values ??= new float[order.FeatureCount];
            order.Copy(slots, _values);
            Features = new VBuffer<float>(_values.Length, _values);
        }
    }
}
