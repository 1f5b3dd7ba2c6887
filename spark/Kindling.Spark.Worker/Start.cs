using System.Text.Json;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Executor;

/// <summary>The relay's first line.</summary>
/// <param name="Task">What to do.</param>
/// <param name="Hosts">The machine of each rank. Empty when scoring.</param>
/// <param name="Context">What Spark has given this worker.</param>
internal sealed record Start(WorkerTask Task, string[] Hosts, TaskContext Context)
{
    public static Start Parse(string line)
    {
        using JsonDocument document = JsonDocument.Parse(line);
        JsonElement Field(string name) => document.RootElement.TryGetProperty(name, out JsonElement value)
            ? value
            : throw new JsonException($"The relay's first line has no '{name}'.");
        string[] Texts(string name) => Field(name).Deserialize(TaskJson.Default.StringArray) ?? [];

        WorkerTask task = WorkerTask.FromJson(Field("task").GetRawText());
        byte[] model = task.ModelFile is { } file
            ? File.ReadAllBytes(Path.Combine(Field("folder").GetString()!, file))
            : [];
        var context = new TaskContext(Field("threads").GetInt32(), model, new TaskLog(Console.Error))
        {
            Rank = Field("rank").GetInt32(),
            GpuAddress = Texts("gpus").FirstOrDefault(),
        };
        return new Start(task, Texts("hosts"), context);
    }
}
