using System.Text;
using System.Text.Unicode;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;

namespace Kindling;

/// <summary>
/// The Arrow arrays whose values are names: strings, bytes, UUIDs and intervals. Each is spelled as a CSV file of the
/// same table would have it, so that a model takes either.
/// </summary>
internal static class ArrowText
{
    private const int UuidBytes = 16;

    // The list interfaces cover the types of later Arrow releases. A decimal is stored as bytes too.
    public static bool Holds(IArrowArray array) => array is FixedSizeBinaryArray
        ? array.Data.DataType.TypeId == ArrowTypeId.FixedSizedBinary
        : array is BinaryArray or IReadOnlyList<byte[]> or IReadOnlyList<Guid?>
            || PandasIntervals.Are(array.Data.DataType);

    public static Column View(IArrowArray array, string name, Field? field) => array switch
    {
        StructArray intervals => PandasIntervals.View(intervals, name, field),
        IReadOnlyList<Guid?> uuids => Column.Encode(array.Length, row => uuids[row], (uuid, _) => uuid.ToString()),
        FixedSizeBinaryArray { Data.DataType: FixedSizeBinaryType { ByteWidth: var width } } => Encode(
            array,
            row => array.Data.Buffers[1].Memory.Slice((array.Offset + row) * width, width),
            width == UuidBytes ? SpellUuid : Spell),
        BinaryArray text => Encode(array, row => BytesOf(text, row, name), Spell),
        _ => Encode(array, row => ((IReadOnlyList<byte[]>)array)[row], Spell),
    };

    private static ReadOnlyMemory<byte> BytesOf(BinaryArray array, int row, string name)
    {
        (int start, int end) = (array.ValueOffsets[row], array.ValueOffsets[row + 1]);
        return start >= 0 && start <= end && end <= array.ValueBuffer.Length
            ? array.ValueBuffer.Memory[start..end]
            : throw ArrowColumn.Damaged(name);
    }

    private static Column Encode(
        IArrowArray array, Func<int, ReadOnlyMemory<byte>> bytesOf, Func<ReadOnlyMemory<byte>, string> spell) =>
        Column.Encode(
            array.Length, row => array.IsNull(row) ? (Key?)null : new Key(bytesOf(row)), (key, _) => spell(key.Bytes));

    // Decoding bytes that are not UTF-8 would give different values one name.
    private static string Spell(ReadOnlyMemory<byte> bytes) =>
        Utf8.IsValid(bytes.Span) ? Encoding.UTF8.GetString(bytes.Span) : $"\\x{Convert.ToHexString(bytes.Span)}";

    private static string SpellUuid(ReadOnlyMemory<byte> bytes) => new Guid(bytes.Span, bigEndian: true).ToString();

    /// <summary>Spares making a string for every row.</summary>
    private readonly record struct Key(ReadOnlyMemory<byte> Bytes)
    {
        public bool Equals(Key other) => Bytes.Span.SequenceEqual(other.Bytes.Span);

        public override int GetHashCode()
        {
            HashCode hash = default;
            hash.AddBytes(Bytes.Span);
            return hash.ToHashCode();
        }
    }
}
