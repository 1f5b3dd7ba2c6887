namespace Kindling.Spark;

/// <summary>Finds in a frame the labels, weights, groups and base margins that a model was trained with.</summary>
internal static class RememberedColumns
{
    /// <inheritdoc cref="TargetMatcher.Complete(ArrowColumns, ModelSchema, IReadOnlyList{string}, bool)"/>
    public static ArrowColumns Complete(
        ArrowColumns given, ModelSchema model, IReadOnlyList<FrameColumn> columns, bool isScored)
    {
        // What the model knows as NAME_0, NAME_1 and so on may be the elements of one array or vector.
        ColumnSchema[] AsList(ColumnSchema[] remembered)
        {
            IEnumerable<string?> names = remembered.Select(column => column.Name);
            FrameColumn? list = columns.FirstOrDefault(column =>
                column.IsList() && names.SequenceEqual(ArrowVectors.ElementNames(column.Name, remembered.Length)));
            return list is null || remembered is [] ? remembered : [remembered[0] with { Name = list.Name }];
        }

        TargetSchema targets = model.Targets;
        model = model with
        {
            Targets = targets with { Labels = AsList(targets.Labels), BaseMargins = AsList(targets.BaseMargins) },
        };
        return TargetMatcher.Complete(given, model, [.. columns.Select(column => column.Name)], isScored);
    }

    /// <summary>The columns of base margins: the one that is named, or else the model's own.</summary>
    /// <param name="component">May name one.</param>
    /// <param name="input">The frame.</param>
    /// <param name="model">Must have its base margins, if it was trained on any.</param>
    public static IReadOnlyList<string> BaseMargins(Component component, FrameSchema input, Booster? model)
    {
        ColumnKind[] kinds = [ColumnKind.Number, .. Inputs.Lists];
        if (component.Optional(Params.BaseMarginCol, input, kinds) is { } named)
        {
            return [named];
        }

        if (model?.Schema.Targets is not { BaseMargins: [_, ..] } remembered || !input.IsKnown)
        {
            return [];
        }

        IReadOnlyList<string> found = Complete(new(), model.Schema, input.Columns, isScored: false).BaseMargins;
        if (found is [])
        {
            string add = remembered.BaseMarginNames is { } names ? $"Add {Phrases.QuotedList(names)}, or name" : "Name";
            throw new ArgumentException(
                "The model was trained on top of base margins, so each row needs its own. "
                + $"{add} their column in {Params.BaseMarginCol.Name}.");
        }

        return [.. found.Select(name => input.Require(Params.BaseMarginCol, name, kinds).Name)];
    }
}
