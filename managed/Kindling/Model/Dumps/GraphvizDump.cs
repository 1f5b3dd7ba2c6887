namespace Kindling.Models.Dumps;

/// <summary>A graph in the DOT language, in which the path of a missing value is blue.</summary>
internal static class GraphvizDump
{
    public static string Write(IEnumerable<DumpNode> nodes) =>
        $"digraph {{\n    graph [ rankdir=TB ]\n\n{string.Join('\n', nodes.Select(Statements))}}}";

    private static string Statements(DumpNode node)
    {
        string text = node.IsLeaf ? $"leaf={node.Leaf}" : node.Condition;
        string label = text.Replace(@"\", @"\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        string box = $"    {node.Id} [ label=\"{label}{node.Statistics((name, value) => $"\n{name}={value}")}\" ]\n";
        return node.IsLeaf ? box : box + Edge(node, node.Left) + Edge(node, node.Right);
    }

    private static string Edge(DumpNode node, int child)
    {
        (string missing, string colour) = child == node.Missing ? (", missing", "#0000FF") : ("", "#FF0000");
        string answer = child == node.Yes ? "yes" : "no";
        return $"    {node.Id} -> {child} [label=\"{answer}{missing}\" color=\"{colour}\"]\n";
    }
}
