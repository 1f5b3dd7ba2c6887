using System.Text.Json;

namespace Kindling.Spark.Tasks;

/// <summary>Finds the distinct labels, so that one-vs-rest can train a model for each.</summary>
internal sealed record ClassesTask(string Label) : JointTask
{
    /// <summary>The classes in ascending order: text by ordinal, and numbers by value.</summary>
    public static string[] Read(byte[] result) => JsonSerializer.Deserialize(result, TaskJson.Default.StringArray)!;

    public override byte[] Run(Partition rows, Team team) => JsonSerializer.SerializeToUtf8Bytes(
        LabelSet.Gather(team, rows, Label).AsClasses(Label).Values, TaskJson.Default.StringArray);

    protected override IEnumerable<string?> Inputs() => [Label];
}
