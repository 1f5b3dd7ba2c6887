using Kindling.Formats;

namespace Kindling.Models.Dumps;

/// <summary>A line for each node, such as <c>0:[age&lt;30] yes=1,no=2,missing=1</c>.</summary>
internal static class TextDump
{
    public static string Write(IEnumerable<DumpNode> nodes) => string.Concat(nodes.Select(Line));

    private static string Line(DumpNode node)
    {
        string body = node.IsLeaf
            ? $"leaf={node.Leaf}"
            : $"[{node.Condition(JsonText.Escape)}] yes={node.Yes},no={node.No},missing={node.Missing}";
        string statistics = node.Statistics((name, value) => $",{name}={value}");
        return $"{DumpNode.Indent('\t', node.Depth)}{node.Id}:{body}{statistics}\n";
    }
}
