using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>Maps features to scores, with the types and annotations that ML.NET's own trainers give them.</summary>
internal sealed record ScoreColumns(ModelTask Task, string FeatureColumn, int ClassCount, KeyValues? Classes)
{
    public const string Score = nameof(MulticlassScores.Score);
    public const string PredictedLabel = nameof(MulticlassScores.PredictedLabel);

    private const string SetId = "ScoreColumnSetId";

    private static readonly KeyDataViewType SetIdType = new(typeof(uint), int.MaxValue);

    /// <summary>The model's output for each of the classes, or null if they are in the same order.</summary>
    public int[]? OutputOfKey { get; init; }

    /// <summary>The number that tells these columns from those of the models before it.</summary>
    public static uint NextSetId(DataViewSchema schema)
    {
        uint highest = 0;
        foreach (DataViewSchema.Column column in schema)
        {
            if (column.Annotations.Schema.GetColumnOrNull(SetId)?.Type.RawType == typeof(uint))
            {
                uint id = 0;
                column.Annotations.GetValue(SetId, ref id);
                highest = Math.Max(highest, id);
            }
        }

        return highest + 1;
    }

    /// <summary>Without a scorer, the estimator can only describe its output.</summary>
    public IEstimator<ITransformer> Estimator(Scorer? scorer, uint setId) => Task switch
    {
        ModelTask.BinaryClassification => Estimator<BinaryScores>(scorer, setId),
        ModelTask.MulticlassClassification => Estimator<MulticlassScores>(scorer, setId),
        _ => Estimator<ValueScores>(scorer, setId),
    };

    /// <summary>A view with only the features, to fit estimators that learn nothing.</summary>
    public IDataView NoRows() => new MLContext().Data.LoadFromEnumerable<Input>([], InputSchema());

    private IEstimator<ITransformer> Estimator<TScores>(Scorer? scorer, uint setId)
        where TScores : Scores, new()
    {
        var output = SchemaDefinition.Create(typeof(TScores));
        output.ForEach(column => Describe(column, setId));

        // A catalog does not show its context to other assemblies, and a mapping needs nothing from it.
        return new MLContext().Transforms.CustomMapping<Input, TScores>(
            (row, scores) => scores.Compute(scorer!, row.Features), contractName: null, InputSchema(), output);
    }

    private SchemaDefinition InputSchema()
    {
        var schema = SchemaDefinition.Create(typeof(Input));
        schema[0].ColumnName = FeatureColumn;
        return schema;
    }

    private void Describe(SchemaDefinition.Column column, uint setId)
    {
        column.AddAnnotation(SetId, setId, SetIdType);
        column.AddAnnotation("ScoreColumnKind", Task.ToString(), TextDataViewType.Instance);
        column.AddAnnotation("ScoreValueKind", column.ColumnName, TextDataViewType.Instance);
        switch (Task, column.ColumnName)
        {
            case (_, nameof(BinaryScores.Probability)):
                column.AddAnnotation("IsNormalized", true, BooleanDataViewType.Instance);
                break;
            case (ModelTask.MulticlassClassification, PredictedLabel):
                column.ColumnType = new KeyDataViewType(typeof(uint), ClassCount);
                Classes?.Annotate(column, KeyValues.Annotation);
                break;
            case (ModelTask.MulticlassClassification, Score):
                column.ColumnType = new VectorDataViewType(NumberDataViewType.Single, ClassCount);
                Classes?.Annotate(column, "TrainingLabelValues");
                if (Classes is { AreText: true })
                {
                    Classes.Annotate(column, "SlotNames");
                }

                break;
        }
    }

    private sealed class Input
    {
        public VBuffer<float> Features { get; set; }
    }
}
