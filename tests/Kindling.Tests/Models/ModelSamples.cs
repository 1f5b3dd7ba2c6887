using System.Text;
using System.Text.Json.Nodes;
using Kindling.Models;
using Kindling.Tests.Conformance;

namespace Kindling.Tests.Models;

/// <summary>Recorded models, as they are and with edits.</summary>
internal static class ModelSamples
{
    public const string Forest = "learner.gradient_booster.model";
    public const string FirstTree = Forest + ".trees.0";

    public static Model Load(string name) => ModelFile.Load(new Recording(name).ModelPath());

    public static byte[] Bytes(string name, ModelFormat format = ModelFormat.Json) =>
        File.ReadAllBytes(new Recording(name).ModelPath(format));

    public static byte[] Save(this Model model, ModelFormat format = ModelFormat.Json)
    {
        var stream = new MemoryStream();
        ModelFile.Write(model, stream, format);
        return stream.ToArray();
    }

    /// <summary>The value at a path such as <c>version.0</c>.</summary>
    public static JsonNode At(this JsonNode root, string path) =>
        path.Split('.').Aggregate(root, (node, step) => int.TryParse(step, out int index) ? node[index]! : node[step]!);

    /// <summary>A recorded model with other JSON at a path, or with the member there removed.</summary>
    public static byte[] Edit(string name, string path, string? json)
    {
        JsonNode root = JsonNode.Parse(Bytes(name))!;
        JsonNode node = root.At(path);
        if (json is null)
        {
            node.Parent!.AsObject().Remove(node.GetPropertyName());
        }
        else
        {
            node.ReplaceWith("@");
        }

        return Encoding.UTF8.GetBytes(root.ToJsonString().Replace("\"@\"", json, StringComparison.Ordinal));
    }

    /// <summary>A tree in which each split has a leaf on its left and, further on in the arrays, the rest.</summary>
    public static Model Chain(int depth)
    {
        int nodes = (2 * depth) + 1;
        T[] Each<T>(Func<int, T> value) => [.. Enumerable.Range(0, nodes).Select(value)];
        var tree = new Tree
        {
            Output = 0,
            LeafSize = 1,
            LeftChildren = Each(node => node < depth ? nodes - 1 - node : -1),
            RightChildren = Each(node => node < depth ? node + 1 : -1),
            Features = new int[nodes],
            Thresholds = Each(node => node < depth ? node + 0.5f : 0),
            DefaultLeft = new byte[nodes],
            Categorical = new byte[nodes],
            CategoryOffsets = new long[nodes + 1],
            Categories = [],
            LeafValues = Each(node => node < depth ? 0f : nodes - 1 - node),
            BaseWeights = new float[nodes],
            Gains = Each(_ => 1f),
            Covers = Each(_ => 1f),
        };
        return new Model
        {
            Features = new FeatureSchema { Count = 1 },
            Objective = new ObjectiveSettings { Kind = Objective.SquaredError },
            BaseScores = [0],
            Trees = [tree],
            RoundOffsets = [0, 1],
        };
    }
}
