using Kindling.Formats;
using Kindling.Models.Dumps;

namespace Kindling.Models;

/// <summary>Shows a model in the notations of XGBoost's <c>dump_model</c>.</summary>
internal static class TreeDump
{
    /// <summary>Gives a string for each tree, or one for a linear model. Statistics are gain and cover.</summary>
    public static string[] Write(Model model, DumpFormat format, bool statistics)
    {
        Func<IEnumerable<DumpNode>, string> write = format switch
        {
            DumpFormat.Text => TextDump.Write,
            DumpFormat.Json => JsonDump.Write,
            DumpFormat.Graphviz => GraphvizDump.Write,
            _ => throw new ArgumentOutOfRangeException(nameof(format), format, "There is no such dump format."),
        };
        return model.LinearWeights is float[] weights
            ? [WriteLinear(weights[^model.OutputCount..], weights[..^model.OutputCount], format)]
            : [.. model.Trees.Select(tree => write(
                tree.Walk().Select(visit => new DumpNode(tree, visit.Node, visit.Depth, model.Features, statistics))))];
    }

    private static string WriteLinear(float[] biases, float[] weights, DumpFormat format)
    {
        return format switch
        {
            DumpFormat.Text => $"bias:\n{Join("\n", biases)}\nweight:\n{Join("\n", weights)}\n",
            DumpFormat.Json => $$"""{ "bias": [{{Join(", ", biases)}}], "weight": [{{Join(", ", weights)}}] }""",
            _ => throw new NotSupportedException("A linear model has no trees to draw. Dump it as text or JSON."),
        };

        static string Join(string separator, float[] values) => string.Join(separator, values.Select(JsonText.Number));
    }
}
