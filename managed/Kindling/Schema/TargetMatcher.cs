using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>Gives rows the labels, weights, queries and base margins that a model was trained with.</summary>
internal static class TargetMatcher
{
    /// <summary>
    /// The parts that were given, and the model's own for the rest, where the data has those columns.
    /// </summary>
    /// <param name="given">What the caller named.</param>
    /// <param name="schema">What training had.</param>
    /// <param name="columns">The data's columns.</param>
    /// <param name="isScored">Whether the rows are to be scored or trained on, and not only predicted.</param>
    public static ArrowColumns Complete(
        ArrowColumns given, ModelSchema schema, IReadOnlyList<string> columns, bool isScored)
    {
        TargetSchema model = schema.Targets;

        // A column plays one part, so one that the caller gave another is not taken.
        var finder = new ColumnFinder([.. columns.Where(name => !given.PlaysOtherPart(name))], schema);
        IReadOnlyList<string> All(IReadOnlyList<string> own, string[]? remembered) =>
            own.Count > 0 || remembered is null ? own : finder.FindAll(remembered) ?? [];
        string? One(string? own, ColumnSchema? remembered) =>
            own ?? (remembered?.Name is { } name ? finder.FindAll([name])?[0] : null);

        ArrowColumns parts = given with { BaseMargins = All(given.BaseMargins, model.BaseMarginNames) };
        return !isScored ? parts : parts with
        {
            Labels = All(given.Labels, model.LabelNames),
            Weight = One(given.Weight, model.Weight),
            Group = One(given.Group, model.Group),
        };
    }

    /// <summary>The data's targets, with those that it lacks taken from its other columns if it is a table.</summary>
    public static Targets Complete(DMatrix data, ModelSchema schema, bool isScored)
    {
        Targets own = data.Targets;
        if (data.Features.Table is not { } table || own.RowCount == 0)
        {
            return own;
        }

        ArrowColumns Lacking(ArrowColumns found) => new()
        {
            Labels = own.LabelWidth == 0 ? found.Labels : [],
            Weight = own.Weights.Length == 0 ? found.Weight : null,
            Group = own.GroupSizes.Length == 0 ? found.Group : null,
            BaseMargins = own.BaseMarginWidth == 0 ? found.BaseMargins : [],
        };

        ArrowColumns parts = Lacking(Complete(new ArrowColumns(), schema, table.SpareColumns, isScored));
        if (parts.Weight is null
            && Lacking(Complete(new(), schema, table.UnreadColumns, isScored)).Weight is { } unread)
        {
            throw new DataValidationException(
                "The model was trained with this weight, and the source has it, but it was not read. "
                + $"Name it in {nameof(ArrowColumns)}.{nameof(ArrowColumns.Weight)}.",
                column: unread);
        }

        return parts is { Labels: [], Weight: null, Group: null, BaseMargins: [] }
            ? own
            : own.CompletedBy(table.ReadTargets(parts));
    }

    /// <summary>
    /// The targets by which rows are scored or trained on, with labels that index the model's classes.
    /// </summary>
    public static Targets Match(DMatrix data, Model model)
    {
        TargetSchema schema = model.Schema.Targets;
        Targets targets = Complete(data, model.Schema, isScored: true);
        if (targets.RowCount == 0)
        {
            return targets;
        }

        CheckBaseMargins(targets.BaseMarginWidth, model);
        if (model.Objective.Kind.Task() == ModelTask.Ranking && targets.GroupSizes.Length == 0)
        {
            string name = model.Objective.Kind.ToXGBoostName();
            throw new DataValidationException(
                $"{name} ranks the rows of each query, but the data has no query groups.", column: schema.Group?.Name);
        }

        return LabelEncoder.Encode(targets, schema.Classes, model.Objective);
    }

    /// <summary>Trees that were fitted on top of base margins mean nothing without them.</summary>
    /// <param name="width">The base margins that each row has.</param>
    /// <param name="model">What they are for.</param>
    public static void CheckBaseMargins(int width, Model model)
    {
        if (width == 0 && model.Schema.Targets.BaseMargins is [var first, ..])
        {
            throw new DataValidationException(
                "The model was trained on top of base margins, so each row needs its own. Give them "
                + (first.Name is null ? "" : "in a column of this name, ")
                + $"with the data, or in {nameof(PredictionOptions)}.{nameof(PredictionOptions.BaseMargins)}.",
                column: first.Name);
        }

        if (width > 0 && width != model.OutputCount)
        {
            throw new DataValidationException(
                Invariant($"Each row has {width} base margins, but the model has {model.OutputCount} outputs."));
        }
    }
}
