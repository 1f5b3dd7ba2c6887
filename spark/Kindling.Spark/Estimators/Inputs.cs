using Kindling.Models;
using Kindling.Spark.Tasks;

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
        this Component component, Param<string> parameter, FrameSchema input, params ColumnKind[] kinds) =>
        input.Require(parameter, component.Get(parameter), kinds);

    /// <summary>The name of a column that a component can do without, or null if it is not set.</summary>
    public static string? Optional(
        this Component component, Param<string> parameter, FrameSchema input, params ColumnKind[] kinds) =>
        component.Get(parameter) == "" ? null : component.Required(parameter, input, kinds).Name;

    /// <summary>A column for each feature, or the one array or vector that holds them all.</summary>
    public static FrameColumn[] Features(this Component component, FrameSchema input, bool takesText)
    {
        IReadOnlyList<string> names = component.Get(Params.FeaturesCols);
        ColumnKind[] kinds = [.. takesText ? Classes : Numbers, ColumnKind.Time, .. names.Count == 1 ? Lists : []];
        return names.Count == 0
            ? [component.Required(Params.FeaturesCol, input, Lists)]
            : [.. names.Select(name => input.Require(Params.FeaturesCols, name, kinds))];
    }

    /// <summary>The features, which must suit the model that will read them, if there is one.</summary>
    public static FeatureColumns Features(
        this Component component, FrameSchema input, bool takesText, FeatureSchema? model)
    {
        FrameColumn[] columns = component.Features(input, takesText);
        string[] names = [.. columns.Select(column => column.Name)];
        if (model is not null && input.IsKnown && !columns[0].IsList())
        {
            CheckNames(names, model);
        }

        return new FeatureColumns(names);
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

    // The workers match the columns again, and also their values.
    private static void CheckNames(string[] names, FeatureSchema model)
    {
        var declared = new FeatureSchema { Count = names.Length, Names = names };
        var columns = new FeatureSource([], declared) { Missing = float.NaN, IsStreamed = false };
        try
        {
            SchemaMatcher.FindColumns(new ModelSchema(model), columns);
        }
        catch (DataValidationException error)
        {
            throw new ArgumentException($"{Params.FeaturesCols.Name} does not suit the model. {error.Message}", error);
        }
    }
}
