using System.Text.Json.Nodes;

namespace Kindling.Spark;

/// <summary>One candidate of a search: a value for each of some parameters of some stages.</summary>
public sealed class ParamMap
{
    internal ParamMap(IEnumerable<Entry> entries) => Entries = [.. entries];

    internal static ParamMap Empty { get; } = new([]);

    internal IReadOnlyList<Entry> Entries { get; }

    /// <summary>The value of a stage's parameter as text, or null if this map does not set it.</summary>
    public string? Get(PipelineStage stage, string name)
    {
        ArgumentNullException.ThrowIfNull(stage);
        string own = stage.Find(name).Name;
        return Entries.FirstOrDefault(entry => entry.Uid == stage.Uid && entry.Name == own)?.Value;
    }

    /// <summary>The names and values, as in <c>maxDepth=7, numTrees=20</c>.</summary>
    public override string ToString() => string.Join(", ", Entries.Select(entry => $"{entry.Name}={entry.Value}"));

    internal static void Write(FolderWriter folder, IEnumerable<ParamMap> maps) =>
        folder.Metadata["paramMaps"] = new JsonArray([.. maps.Select(map => new JsonArray([.. map.Entries.Select(
            entry => new JsonObject { ["uid"] = entry.Uid, ["name"] = entry.Name, ["value"] = entry.Value })]))]);

    internal static ParamMap[] Read(FolderReader folder) =>
    [
        .. folder.Metadata["paramMaps"].Items.Select(map => new ParamMap(map.Items.Select(
            entry => new Entry(entry["uid"].Text, entry["name"].Text, entry["value"].Text)))),
    ];

    internal sealed record Entry(string Uid, string Name, string Value);
}
