using Kindling.Spark.Tasks;

namespace Kindling.Spark;

/// <summary>The one column that a kind of model adds, and the parameter that names it.</summary>
internal sealed record NumericOutput(Param<string> Parameter, ColumnKind Kind, ScoreContent Content)
{
    public static NumericOutput Cluster { get; } = new(Params.PredictionCol, ColumnKind.Number, ScoreContent.Cluster);

    public static NumericOutput Projection { get; } =
        new(Param.Column("outputCol", "pcaFeatures"), ColumnKind.Vector, ScoreContent.Prediction);

    public static NumericOutput Prediction { get; } =
        new(Params.PredictionCol, ColumnKind.Number, ScoreContent.Prediction);

    /// <summary>The column as a component names it, or none if that name is empty.</summary>
    public ScoreColumn[] Of(Component component) =>
        component.Get(Parameter) is [_, ..] name ? [new ScoreColumn(name, Kind, Content)] : [];
}
