using Kindling.Models;
using Kindling.Spark.Tasks;
using static System.FormattableString;

namespace Kindling.Spark;

/// <summary>Finds the columns that a component's parameters name, and runs a task on them.</summary>
internal static class Inputs
{
    public const string NoRows = "The frame has no rows.";

    public static ColumnKind[] Numbers => [ColumnKind.Number, ColumnKind.Boolean];

    public static ColumnKind[] Lists => [ColumnKind.Vector, ColumnKind.Array];

    public static ColumnKind[] Classes => [.. Numbers, ColumnKind.Text];

    public static ColumnKind[] Groups => [ColumnKind.Number, ColumnKind.Text];

    public static FrameColumn Required(
        this Component component, Param<string> parameter, Outline input, params ColumnKind[] kinds) =>
        input.Require(parameter, component.Get(parameter), kinds);

    /// <summary>The name of a column that a component can do without, or null if it is not set.</summary>
    public static string? Optional(
        this Component component, Param<string> parameter, Outline input, params ColumnKind[] kinds) =>
        component.Get(parameter) == "" ? null : component.Required(parameter, input, kinds).Name;

    /// <summary>A column for each feature, or the one array or vector that holds them all.</summary>
    public static FrameColumn[] Features(this Component component, Outline input, bool takesText)
    {
        IReadOnlyList<string> names = component.Get(Params.FeaturesCols);
        ColumnKind[] kinds = [.. takesText ? Classes : Numbers, ColumnKind.Time, .. names.Count == 1 ? Lists : []];
        return names.Count == 0
            ? [component.Required(Params.FeaturesCol, input, Lists)]
            : [.. names.Select(name => input.Require(Params.FeaturesCols, name, kinds))];
    }

    /// <summary>The features, which must suit the model that will read them, if there is one.</summary>
    public static FeatureColumns Features(this Component component, Outline input, bool takesText, FeatureSchema? model)
    {
        FrameColumn[] columns = component.Features(input, takesText);
        if (model is not null && input.IsKnown && !columns[0].IsList())
        {
            Match(columns, model);
        }

        return new FeatureColumns([.. columns.Select(column => column.Name)]);
    }

    public static bool IsList(this FrameColumn column) => Lists.Contains(column.Kind);

    /// <summary>A job on the task's columns, in which the rows of each group stay together.</summary>
    public static JointJob Job(this JointTask task, string? group) =>
        new(task, task.Columns()) { Group = group is null ? null : task.Columns().ToList().IndexOf(group) };

    /// <exception cref="DataValidationException">The frame has no rows.</exception>
    public static byte[] Run(this JointJob job, Frame frame, CancellationToken cancellationToken) =>
        frame.RunTogether(job, cancellationToken) is [_, ..] result
            ? result
            : throw new DataValidationException(NoRows);

    // As for any DMatrix, columns are matched by name if the model has names, and otherwise by position.
    private static void Match(FrameColumn[] columns, FeatureSchema features)
    {
        if (features.Names is null && columns.Length != features.Count)
        {
            throw new ArgumentException(
                Invariant($"featuresCols has {columns.Length} columns, but the model has {features.Count} features."));
        }

        ILookup<string, FrameColumn> named = columns.ToLookup(column => column.Name);
        for (int feature = 0; feature < features.Count; feature++)
        {
            FrameColumn column = features.Names is null
                ? columns[feature]
                : named[features.Names[feature]].FirstOrDefault() ?? throw new ArgumentException(
                    $"The model has the feature '{features.Names[feature]}', which featuresCols lacks.");

            // A matrix would take a number for a category's code, so postcode 2 would pass for the third postcode.
            string? learned = (column.Kind, features.CategoriesOf(feature)) switch
            {
                (ColumnKind.Text, null) => "a number",
                (not ColumnKind.Text, CategoryNames.Text) => "text",
                _ => null,
            };
            if (learned is not null)
            {
                throw new ArgumentException(
                    $"The column '{column.Name}' is {column.TypeName}, but the model learned it as {learned}.");
            }
        }
    }
}
