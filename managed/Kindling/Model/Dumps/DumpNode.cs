using System.Globalization;
using Kindling.Formats;

namespace Kindling.Models.Dumps;

/// <summary>What every notation shows of a node.</summary>
internal sealed class DumpNode(Tree tree, int id, int depth, FeatureSchema features, bool statistics)
{
    public int Id => id;

    public int Depth => depth;

    public bool IsLeaf => tree.IsLeaf(id);

    public bool IsCategorical => tree.Categorical[id] != 0;

    public int Left => tree.LeftChildren[id];

    public int Right => tree.RightChildren[id];

    /// <summary>The child of a row that is below the threshold, or in the set.</summary>
    public int Yes => IsCategorical ? Right : Left;

    public int No => IsCategorical ? Left : Right;

    public int Missing => tree.DefaultLeft[id] != 0 ? Left : Right;

    public string Feature => features.NameOf(tree.Features[id]);

    public string Threshold => JsonText.Number(tree.Thresholds[id]);

    public int[] Codes => tree.CategoriesAt(id).ToArray();

    public string Leaf => tree.LeafSize == 1
        ? JsonText.Number(tree.LeafValues[id])
        : $"[{string.Join(", ", tree.LeafAt(id).ToArray().Select(JsonText.Number))}]";

    /// <summary>Indentation stops growing, or a deep tree's dump would be quadratic in size.</summary>
    public static string Indent(char blank, int count) => new(blank, Math.Min(count, 128));

    /// <summary>The set, with its text escaped and in quotes, or null unless each of its codes has a name.</summary>
    public IEnumerable<string>? Names(Func<string, string> escape) => features.CategoriesOf(tree.Features[id]) switch
    {
        CategoryNames.Text { Values: var names } when Codes.All(code => code < names.Length) =>
            Codes.Select(code => $"\"{escape(names[code])}\""),
        CategoryNames.Integers { Values: var values } when Codes.All(code => code < values.Length) =>
            Codes.Select(code => values[code].ToString(CultureInfo.InvariantCulture)),
        _ => null,
    };

    public string Condition(Func<string, string> escape) => IsCategorical
        ? $"{escape(Feature)}:{{{(Names(escape) is { } names ? string.Join(',', names) : string.Join(',', Codes))}}}"
        : $"{escape(Feature)}<{Threshold}";

    /// <summary>The gain and the cover, each in the given form, where they are wanted and known.</summary>
    public string Statistics(Func<string, string, string> show) =>
        !statistics || tree.Covers is null ? ""
        : (IsLeaf ? "" : show("gain", JsonText.Number(tree.Gains[id])))
            + show("cover", JsonText.Number(tree.Covers[id]));
}
