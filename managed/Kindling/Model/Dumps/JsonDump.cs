using System.Text;
using Kindling.Formats;

namespace Kindling.Models.Dumps;

/// <summary>An object for each node, which holds its children.</summary>
internal static class JsonDump
{
    public static string Write(IEnumerable<DumpNode> nodes)
    {
        var json = new StringBuilder();
        int open = 0;
        bool afterLeaf = false;
        foreach (DumpNode node in nodes)
        {
            CloseDownTo(node.Depth);
            json.Append(afterLeaf ? ",\n" : node.Depth > 0 ? "\n" : "");
            json.Append(Indent(node.Depth)).Append(Opening(node));
            afterLeaf = node.IsLeaf;
            open += node.IsLeaf ? 0 : 1;
        }

        CloseDownTo(0);
        return json.ToString();

        void CloseDownTo(int depth)
        {
            while (open > depth)
            {
                json.Append('\n').Append(Indent(--open)).Append("]}");
            }
        }
    }

    private static string Indent(int depth) => DumpNode.Indent(' ', 2 * (depth + 1));

    private static string Opening(DumpNode node)
    {
        string statistics = node.Statistics((name, value) => $", \"{name}\": {value}");
        if (node.IsLeaf)
        {
            return $"{{ \"nodeid\": {node.Id}, \"leaf\": {node.Leaf}{statistics} }}";
        }

        string condition = node.IsCategorical ? $"[{string.Join(", ", node.Codes)}]" : node.Threshold;
        string names = node.IsCategorical && node.Names(JsonText.Escape) is { } known
            ? $", \"categories\": [{string.Join(", ", known)}]"
            : "";
        return $"{{ \"nodeid\": {node.Id}, \"depth\": {node.Depth}, \"split\": {JsonText.Quote(node.Feature)}, "
            + $"\"split_condition\": {condition}{names}, \"yes\": {node.Yes}, \"no\": {node.No}, "
            + $"\"missing\": {node.Missing}{statistics}, \"children\": [";
    }
}
