using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Kindling.Formats;

/// <summary>Writes the part of Universal Binary JSON that XGBoost reads, in which every length has 64 bits.</summary>
internal sealed class UbjsonWriter(Stream stream) : DocumentWriter
{
    public override void Text(string? name, string value)
    {
        Begin(name);
        Mark('S');
        WriteString(value);
    }

    public override void Integer(string? name, long value)
    {
        Begin(name);
        if (value == (sbyte)value)
        {
            WriteMarked('i', (sbyte)value);
        }
        else if (value == (int)value)
        {
            WriteMarked('l', (int)value);
        }
        else
        {
            WriteMarked('L', value);
        }
    }

    public override void Float(string? name, float value)
    {
        Begin(name);
        WriteMarked('d', BitConverter.SingleToInt32Bits(value));
    }

    public override void Packed(string name, ReadOnlySpan<float> values) =>
        WritePacked(name, 'd', MemoryMarshal.Cast<float, int>(values));

    public override void PackedIntegers<T>(string name, ReadOnlySpan<T> values) =>
        WritePacked(name, T.Zero.GetByteCount() switch { 1 => 'U', 4 => 'l', _ => 'L' }, values);

    protected override DocumentWriter NewWriter(Stream target) => new UbjsonWriter(target);

    protected override void AppendElements(MemoryStream elements) => elements.WriteTo(stream);

    protected override void Begin(string? name)
    {
        if (name is not null)
        {
            WriteString(name);
        }
    }

    protected override void OpenObject() => Mark('{');

    protected override void CloseObject() => Mark('}');

    protected override void OpenList(int count)
    {
        stream.Write("[#"u8);
        WriteLength(count);
    }

    // A list with a count has no closing mark.
    protected override void CloseList()
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WritePacked<T>(string name, char type, ReadOnlySpan<T> values)
        where T : IBinaryInteger<T>
    {
        Begin(name);
        stream.Write([(byte)'[', (byte)'$', (byte)type, (byte)'#']);
        WriteLength(values.Length);
        int size = T.Zero.GetByteCount();
        byte[] bytes = new byte[checked(values.Length * size)];
        for (int index = 0; index < values.Length; index++)
        {
            values[index].TryWriteBigEndian(bytes.AsSpan(index * size), out _);
        }

        stream.Write(bytes);
    }

    private void WriteString(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        WriteLength(bytes.Length);
        stream.Write(bytes);
    }

    private void WriteLength(long length) => WriteMarked('L', length);

    private void WriteMarked<T>(char type, T value)
        where T : IBinaryInteger<T>
    {
        Mark(type);
        WriteBigEndian(value);
    }

    private void WriteBigEndian<T>(T value)
        where T : IBinaryInteger<T>
    {
        Span<byte> bytes = stackalloc byte[sizeof(long)];
        value.TryWriteBigEndian(bytes, out int length);
        stream.Write(bytes[..length]);
    }

    private void Mark(char marker) => stream.WriteByte((byte)marker);
}
