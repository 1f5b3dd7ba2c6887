namespace Kindling.Models.Dumps;

/// <summary>A graph in the DOT language, in which the path of a missing value is blue.</summary>
internal static class GraphvizDump
{
    public static string Write(IEnumerable<DumpNode> nodes) =>
        $"digraph {{\n    graph [ rankdir=TB ]\n\n{string.Join('\n', nodes.Select(Statements))}}}";

    private static string Statements(DumpNode node)
    {
        string label = node.IsLeaf ? $"leaf={node.Leaf}" : Escape(node.Condition(name => Phrases.Printable(name)));
        string box = $"    {node.Id} [ label=\"{label}{node.Statistics((name, value) => $"\n{name}={value}")}\" ]\n";
        return node.IsLeaf ? box : box + Edge(node, node.Left) + Edge(node, node.Right);
    }

    // In a label, a backslash starts an escape such as \N, and an ampersand an entity such as &lt;.
    private static string Escape(string text) => text
        .Replace(@"\", @"\\", StringComparison.Ordinal)
        .Replace("\"", "\\\"", StringComparison.Ordinal)
        .Replace("&", "&amp;", StringComparison.Ordinal);

    private static string Edge(DumpNode node, int child)
    {
        (string missing, string colour) = child == node.Missing ? (", missing", "#0000FF") : ("", "#FF0000");
        string answer = child == node.Yes ? "yes" : "no";
        return $"    {node.Id} -> {child} [label=\"{answer}{missing}\" color=\"{colour}\"]\n";
    }
}
