using System.Buffers.Binary;
using System.Text;
using System.Text.Json.Nodes;
using Google.Protobuf;

namespace Kindling.Spark.Connect.Tests;

/// <summary>What Python makes of a function's bytes: a call of <c>Module.command(Job)</c>.</summary>
internal sealed record Pickle(string Module, JsonObject Job)
{
    public static Pickle Load(ByteString command)
    {
        byte[] bytes = command.ToByteArray();
        int moduleEnd = Array.IndexOf(bytes, (byte)'\n');
        int lengthStart = moduleEnd + "\ncommand\nX".Length;
        int textStart = lengthStart + sizeof(int);
        int textEnd = textStart + BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(lengthStart));

        Assert.Equal([0x80, 2, (byte)'c'], bytes[..3]);
        Assert.Equal("\ncommand\nX"u8.ToArray(), bytes[moduleEnd..lengthStart]);
        Assert.Equal([0x85, (byte)'R', (byte)'.'], bytes[textEnd..]);
        return new Pickle(
            Encoding.ASCII.GetString(bytes[3..moduleEnd]),
            JsonNode.Parse(bytes.AsSpan(textStart..textEnd))!.AsObject());
    }
}
