using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Kindling;

/// <summary>A candidate after some rounds, with its pooled held-out margins.</summary>
internal sealed record Standing(
    int Rounds, double Loss, [property: JsonConverter(typeof(Standing.Base64Floats))] float[] Margins)
{
    /// <summary>There may be millions, and their digits would take twice the room.</summary>
    internal sealed class Base64Floats : JsonConverter<float[]>
    {
        public override float[] Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            [.. MemoryMarshal.Cast<byte, float>(reader.GetBytesFromBase64())];

        public override void Write(Utf8JsonWriter writer, float[] value, JsonSerializerOptions options) =>
            writer.WriteBase64StringValue(MemoryMarshal.AsBytes(value.AsSpan()));
    }
}
