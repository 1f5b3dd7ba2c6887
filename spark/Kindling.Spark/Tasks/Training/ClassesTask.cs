using System.Text.Json;

namespace Kindling.Spark.Tasks;

/// <summary>Finds the distinct labels, so that one-vs-rest can train a model for each.</summary>
internal sealed record ClassesTask(string Label) : JointTask
{
    /// <summary>The classes in the order that a classifier gives them.</summary>
    public static string[] Read(byte[] result) => JsonSerializer.Deserialize(result, TaskJson.Default.StringArray)!;

    public override byte[] Run(Partition rows, WorkerGroup workers) => JsonSerializer.SerializeToUtf8Bytes(
        ClassColumn.Read(rows, Label, workers).Classes, TaskJson.Default.StringArray);

    protected override IEnumerable<string?> Inputs() => [Label];
}
