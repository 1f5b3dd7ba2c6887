using Kindling.Data;
using Kindling.Models;

namespace Kindling;

/// <summary>The columns that are not features.</summary>
internal sealed record TargetSchema
{
    public static TargetSchema None { get; } = new();

    public ColumnSchema[] Labels { get; init; } = [];

    /// <summary>What each label stands for, or null where labels are taken as they are.</summary>
    public string[]? Classes { get; init; }

    /// <summary>Null unless it has a name, by which later data could give it.</summary>
    public ColumnSchema? Weight { get; init; }

    /// <summary>Null unless it has a name.</summary>
    public ColumnSchema? Group { get; init; }

    public ColumnSchema[] BaseMargins { get; init; } = [];

    public string[]? LabelNames => NamesOf(Labels);

    public string[]? BaseMarginNames => NamesOf(BaseMargins);

    public IEnumerable<ColumnSchema> Columns =>
        Labels.Select(WithClasses).Append(Weight).Append(Group).Concat(BaseMargins).OfType<ColumnSchema>();

    /// <summary>Plain columns with the names that some parts give.</summary>
    public static TargetSchema Of(ArrowColumns parts) => new()
    {
        Labels = [.. parts.Labels.Select(name => Column(ColumnRole.Label, name))],
        Weight = parts.Weight is null ? null : Column(ColumnRole.Weight, parts.Weight),
        Group = parts.Group is null ? null : Column(ColumnRole.Group, parts.Group) with { Type = ColumnType.Text },
        BaseMargins = [.. parts.BaseMargins.Select(name => Column(ColumnRole.BaseMargin, name))],
    };

    public static ColumnSchema Column(ColumnRole role, string? name = null) => new() { Role = role, Name = name };

    /// <summary>The same columns, each changed.</summary>
    public TargetSchema Select(Func<ColumnSchema, ColumnSchema> change) => this with
    {
        Labels = [.. Labels.Select(change)],
        Weight = Weight is null ? null : change(Weight),
        Group = Group is null ? null : change(Group),
        BaseMargins = [.. BaseMargins.Select(change)],
    };

    /// <summary>A label as users see it. The classes decide its type, so that it is the same from any source.</summary>
    public ColumnSchema WithClasses(ColumnSchema label) => Classes is null ? label : label with
    {
        IsCategorical = true,
        Names = new CategoryNames.Text(Classes),
        Type = Classes.All(name => ValueText.PlainInteger(name) is not null) ? ColumnType.Number
            : BooleanWords.AreOpposites(Classes) ? ColumnType.Boolean
            : ColumnType.Text,
    };

    private static string[]? NamesOf(ColumnSchema[] columns) =>
        columns is [{ Name: not null }, ..] ? Array.ConvertAll(columns, column => column.Name!) : null;
}
