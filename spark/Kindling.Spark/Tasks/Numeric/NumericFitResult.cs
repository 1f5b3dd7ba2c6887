using System.Text.Json;

namespace Kindling.Spark.Tasks;

/// <summary>What a <see cref="NumericFitTask"/> gives. It travels as a line of warnings and then the file.</summary>
internal sealed record NumericFitResult(NumericModel Model, string[] Warnings)
{
    public static NumericFitResult Read(byte[] result)
    {
        int start = Array.IndexOf(result, (byte)'\n') + 1;
        return new NumericFitResult(
            NumericModel.Load(new MemoryStream(result, start, result.Length - start)),
            JsonSerializer.Deserialize(result.AsSpan(0, start), TaskJson.Default.StringArray)!);
    }

    public byte[] ToBytes()
    {
        using var bytes = new MemoryStream();
        JsonSerializer.Serialize(bytes, Warnings, TaskJson.Default.StringArray);
        bytes.WriteByte((byte)'\n');
        Model.Save(bytes);
        return bytes.ToArray();
    }
}
