using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using Kindling.Cli.Reports.Drawing;
using static Kindling.Cli.Reports.Drawing.Html;

namespace Kindling.Cli.Reports;

/// <summary>The top of one tree, from its root at the left to its leaves at the right.</summary>
internal sealed class TreeDiagram
{
    private const int Levels = 4;
    private const double BoxWidth = 176;
    private const double BoxHeight = 36;
    private const double ColumnWidth = 222;
    private const double RowHeight = 42;
    private const int LongestLine = 26;

    private readonly List<XElement> _shapes = [];
    private readonly Booster _model;
    private readonly double _rootCover;
    private readonly double _largestLeaf;
    private int _rows;

    private TreeDiagram(Booster model, JsonNode root)
    {
        (_model, _rootCover) = (model, Value(root["cover"]));
        _largestLeaf = Leaves(root).Max(leaf => Math.Abs(Value(leaf["leaf"])));
    }

    public static void Add(Page page, Booster model, int index)
    {
        if (model.TreeCount == 0)
        {
            page.LeaveOut("Tree", "the model has no trees.");
            return;
        }

        // A large model's dump is slow, so only the tree's own round is dumped.
        long TreesBefore(int end) =>
            end == 0 ? 0 : model.GetPredictionWidth(new() { Kind = PredictionKind.Leaf, Rounds = ..end });
        int round = Enumerable.Range(0, model.Rounds).First(each => TreesBefore(each + 1) > index);
        using Booster part = model.Slice(round..(round + 1));
        JsonNode root = JsonNode.Parse(
            part.Dump(DumpFormat.Json, statistics: true)[index - TreesBefore(round)],
            documentOptions: new JsonDocumentOptions { MaxDepth = int.MaxValue })!;

        var diagram = new TreeDiagram(model, root);
        diagram.Draw(root, depth: 0);
        XElement canvas = Svg.Canvas(
            (Levels * ColumnWidth) + BoxWidth + 2, diagram._rows * RowHeight, Set("class", "tree"), diagram._shapes);
        page.AddFigures(
            "Tree",
            $"One of {Phrases.Count(model.TreeCount, "tree")}. Its leaves add to {model.NameOfMargin()}.",
            [
                Figure(
                    $"Tree {index}, with {Phrases.Count(Leaves(root).Count(), "leaf", "leaves")}",
                    canvas,
                    $"The first {Levels} levels. A missing value takes the branch marked *. Cover is the share of the "
                        + "training rows, weighted by their hessians. Point at a box for its full text.").Wide(),
            ]);
    }

    private static IEnumerable<JsonNode> Leaves(JsonNode root)
    {
        Stack<JsonNode> pending = new([root]);
        while (pending.TryPop(out JsonNode? node))
        {
            if (node["children"] is JsonArray children)
            {
                pending.Push(children[0]!);
                pending.Push(children[1]!);
            }
            else
            {
                yield return node;
            }
        }
    }

    /// <summary>The number, or NaN for a vector and for what a model does not record.</summary>
    private static double Value(JsonNode? node) =>
        node is JsonValue value && value.TryGetValue(out double number) ? number : double.NaN;

    private static string Spell(JsonNode? node) => node switch
    {
        JsonArray vector => string.Join(", ", vector.Select(Spell)),
        _ => Number(Value(node)),
    };

    /// <summary>A split's test. A long set is counted on one line, and listed on the next.</summary>
    private string[] Condition(JsonNode node)
    {
        if (node["split_condition"] is not JsonArray codes)
        {
            float threshold = (float)Value(node["split_condition"]);
            int feature = Array.IndexOf(_model.Schema.FeatureSet.Names ?? [], (string)node["split"]!);
            return [$"< {_model.NotationOf(feature)?.Invoke(threshold) ?? $"{threshold}"}"];
        }

        string[] names = [.. (node["categories"]?.AsArray() ?? codes).Select(name => $"{name}")];
        string list = string.Join(", ", names);
        return names.Length < 2 || list.Length < LongestLine - 1
            ? [$"is {list}"]
            : [$"is {Shorten(names[0], 14)} or {names.Length - 1:N0} more", list];
    }

    private static XElement Text(double x, double y, string text, bool isAside = false) =>
        Tag("text", Set("x", x), Set("y", y), isAside ? Set("class", "aside") : null, text);

    /// <summary>Draws a node and all below it, and returns the height of its middle.</summary>
    private double Draw(JsonNode node, int depth)
    {
        double x = 1 + (depth * ColumnWidth);
        double share = Value(node["cover"]) / _rootCover;
        string cover = double.IsFinite(share) ? $"{Percent(share)} of cover" : "";
        if (node["children"] is not JsonArray children || depth == Levels)
        {
            return DrawEnd(node, x, cover);
        }

        List<double> ends = [];
        foreach (string answer in (string[])["yes", "no"])
        {
            JsonNode child = children.First(child => (int)child!["nodeid"]! == (int)node[answer]!)!;
            ends.Add(Draw(child, depth + 1));
            string mark = (int)node["missing"]! == (int)node[answer]! ? "*" : "";
            _shapes.Add(Text(x + BoxWidth + 18, ends[^1] - 4, answer + mark, isAside: true));
        }

        double y = ends.Average();
        _shapes.AddRange(ends.Select(end =>
            Tag("path", Set("d", $"M{x + BoxWidth} {y}h12V{end}H{x + ColumnWidth}"))));
        DrawBox(x, y, "#f5f6f8", [(string)node["split"]!, .. Condition(node), cover]);
        return y;
    }

    /// <summary>A leaf, or one box for all the leaves of a subtree that is too deep to draw.</summary>
    private double DrawEnd(JsonNode node, double x, string cover)
    {
        double y = (_rows++ + 0.5) * RowHeight;
        JsonNode[] leaves = [.. Leaves(node)];
        double[] values = [.. leaves.Select(leaf => Value(leaf["leaf"]))];
        double mean = leaves.Length == 1
            ? values[0]
            : leaves.Sum(leaf => Value(leaf["leaf"]) * Value(leaf["cover"])) / Value(node["cover"]);
        string fill = (mean < 0 ? Colors.Blue : Colors.Red).Tint(0.5 * Math.Min(1, Math.Abs(mean) / _largestLeaf));
        string text = leaves.Length == 1 ? Spell(node["leaf"])
            : double.IsNaN(mean) ? $"{leaves.Length:N0} leaves"
            : $"{leaves.Length:N0} leaves, mean {Number(mean)}";
        DrawBox(x, y, fill, text, cover);
        return y;
    }

    private void DrawBox(double x, double y, string fill, params string[] lines) => _shapes.Add(Tag(
        "g",
        Tag("title", string.Join("; ", lines.Where(line => line is not ""))),
        Tag(
            "rect",
            Set("x", x),
            Set("y", y - (BoxHeight / 2)),
            Set("width", BoxWidth),
            Set("height", BoxHeight),
            Set("rx", 4),
            Set("fill", fill)),
        Text(x + 8, y - 3, Shorten(lines[0], LongestLine)),
        Text(x + 8, y + 12, Shorten(lines[1], LongestLine + 2), isAside: true)));
}
