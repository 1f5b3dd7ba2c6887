using Kindling.Models;

namespace Kindling;

/// <summary>What training knew of its data. Every way of predicting, scoring and continuing reads through it.</summary>
/// <remarks>
/// It depends on no thread, worker, device or order of the rows. A model from XGBoost, LightGBM or Kindling 0.1 has the
/// schema that its file implies.
/// </remarks>
public sealed record ModelSchema
{
    internal ModelSchema(FeatureSchema features) => FeatureSet = features;

    /// <summary>The features, in the order that a span holds them.</summary>
    public IReadOnlyList<ColumnSchema> Features => FeatureSet;

    /// <summary>The labels; empty if the file does not describe them.</summary>
    public IReadOnlyList<ColumnSchema> Labels => [.. Targets.Labels.Select(Targets.WithClasses)];

    /// <summary>The column that weighed the rows, if there was one.</summary>
    public ColumnSchema? Weight => Targets.Weight;

    /// <summary>The column that named each row's query, if there was one.</summary>
    public ColumnSchema? Group => Targets.Group;

    /// <summary>The margins that training started from, one for each output. Each prediction needs them too.</summary>
    public IReadOnlyList<ColumnSchema> BaseMargins => Targets.BaseMargins.AsReadOnly();

    /// <summary>The features, and then all other columns.</summary>
    public IEnumerable<ColumnSchema> Columns => Features.Concat(Targets.Columns);

    /// <summary>The rows of the latest training that had a weight above zero, if the model records them.</summary>
    public long? RowCount { get; internal init; }

    /// <summary>A checksum of those rows as the model saw them, in any order: 32 hexadecimal digits.</summary>
    public string? DataDigest { get; internal init; }

    /// <summary>The version of Kindling that trained on them.</summary>
    public string? KindlingVersion { get; internal init; }

    internal FeatureSchema FeatureSet { get; init; }

    internal TargetSchema Targets { get; init; } = TargetSchema.None;
}
