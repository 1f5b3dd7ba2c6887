using System.Text.Json;

namespace Kindling.Spark.Tasks;

/// <summary>What a <see cref="TrainTask"/> gives. It travels as a line of JSON and then the model file.</summary>
/// <param name="Booster">The model, with its history and class names.</param>
/// <param name="Warnings">What the workers logged, each once.</param>
internal sealed record TrainResult(Booster Booster, string[] Warnings)
{
    public static TrainResult Read(byte[] result)
    {
        int end = Array.IndexOf(result, (byte)'\n');
        using var model = new MemoryStream(result, end + 1, result.Length - end - 1);
        return new TrainResult(
            Booster.Load(model), JsonSerializer.Deserialize(result.AsSpan(0, end), TaskJson.Default.StringArray)!);
    }

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        JsonSerializer.Serialize(bytes, Warnings, TaskJson.Default.StringArray);
        bytes.WriteByte((byte)'\n');
        Booster.Save(bytes, ModelFormat.Ubjson);
        return bytes.ToArray();
    }
}
