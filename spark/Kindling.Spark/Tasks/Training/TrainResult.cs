using System.Text.Json;

namespace Kindling.Spark.Tasks;

/// <summary>What a <see cref="TrainTask"/> gives. It travels as a line of JSON and then the model file.</summary>
/// <param name="Booster">The model, with its history and class names.</param>
/// <param name="Notes">What the driver may want to say of it.</param>
internal sealed record TrainResult(Booster Booster, TrainingNotes Notes)
{
    public static TrainResult Read(byte[] result)
    {
        int end = Array.IndexOf(result, (byte)'\n');
        using var model = new MemoryStream(result, end + 1, result.Length - end - 1);
        return new TrainResult(
            Booster.Load(model), JsonSerializer.Deserialize(result.AsSpan(0, end), TaskJson.Default.TrainingNotes)!);
    }

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        JsonSerializer.Serialize(bytes, Notes, TaskJson.Default.TrainingNotes);
        bytes.WriteByte((byte)'\n');
        Booster.Save(bytes, ModelFormat.Ubjson);
        return bytes.ToArray();
    }
}

/// <summary>What the workers found, beside the model.</summary>
/// <param name="Warnings">What they logged, each once.</param>
/// <param name="Identifiers">The columns that were left out.</param>
/// <param name="Reason">Why the objective was chosen, as <see cref="TaskChoice"/> gives it.</param>
internal sealed record TrainingNotes(string[] Warnings, string[] Identifiers, string? Reason);
