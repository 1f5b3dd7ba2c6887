using Kindling.Formats;
using Kindling.Formats.LightGbm;
using Kindling.Formats.XGBoost;

namespace Kindling.Models;

/// <summary>Reads and writes XGBoost's model files, and reads LightGBM's. The core checks the trees.</summary>
internal static class ModelFile
{
    public static Model Load(string path)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        return Read(file);
    }

    public static Model Read(ReadOnlySpan<byte> bytes)
    {
        FileKind kind = FileSignature.Identify(bytes);
        CheckSize(bytes.Length);
        return Parse(bytes.ToArray(), kind);
    }

    public static Model Read(Stream stream) => Parse(ReadBytes(stream, out FileKind kind), kind);

    /// <summary>Reads to the end of the stream, unless its first bytes show that it holds something else.</summary>
    public static Memory<byte> ReadBytes(Stream stream, out FileKind kind)
    {
        byte[] buffer = new byte[FileSignature.Length];
        int length = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        kind = FileSignature.Identify(buffer.AsSpan(0, length));
        while (length == buffer.Length)
        {
            long known = length + (stream.CanSeek ? stream.Length - stream.Position : 0);
            CheckSize(known);

            // One byte to spare shows that the end has come.
            Array.Resize(ref buffer, (int)Math.Min(Math.Max(known, 2L * length), ModelLimits.FileBytes) + 1);
            length += stream.ReadAtLeast(buffer.AsSpan(length), buffer.Length - length, throwOnEndOfStream: false);
        }

        return buffer.AsMemory(0, length);
    }

    /// <summary>Saves atomically. Without a format, <c>.ubj</c> gets UBJSON and any other name JSON.</summary>
    public static void Save(Model model, string path, ModelFormat? format = null)
    {
        format ??= path.EndsWith(".ubj", StringComparison.OrdinalIgnoreCase) ? ModelFormat.Ubjson : ModelFormat.Json;
        Destination.Write(path, Content.Model, stream => Write(model, stream, format.Value));
    }

    public static void Write(Model model, Stream stream, ModelFormat format)
    {
        // Disposing of the buffer would close the caller's stream.
        var buffered = new BufferedStream(stream, 1 << 16);
        DocumentWriter writer = format switch
        {
            ModelFormat.Json => new JsonWriter(buffered),
            ModelFormat.Ubjson => new UbjsonWriter(buffered),
            _ => throw new ArgumentOutOfRangeException(nameof(format), format, "There is no such model format."),
        };
        LearnerSection.Write(writer, model);
        buffered.Flush();
    }

    private static Model Parse(Memory<byte> bytes, FileKind kind)
    {
        bytes = bytes[FileSignature.MarkLength(bytes.Span)..];
        return kind == FileKind.LightGbm
            ? LightGbmImport.Read(bytes)
            : LearnerSection.Read(kind == FileKind.Json ? JsonParser.Parse(bytes) : UbjsonParser.Parse(bytes));
    }

    private static void CheckSize(long bytes)
    {
        if (bytes > ModelLimits.FileBytes)
        {
            throw new ModelFormatException($"The model file is over the limit of {ModelLimits.FileBytes} bytes.");
        }
    }
}
