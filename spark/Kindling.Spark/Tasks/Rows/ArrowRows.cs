using System.Runtime.InteropServices;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Kindling.Spark.Tasks;

/// <summary>Makes Arrow arrays in managed memory, which nobody need dispose.</summary>
internal static class ArrowRows
{
    public static ArrowBuffer Buffer<T>(ReadOnlySpan<T> values)
        where T : struct => new(MemoryMarshal.AsBytes(values).ToArray());

    public static DoubleArray Numbers(double[] values) =>
        new(Buffer<double>(values), ArrowBuffer.Empty, values.Length, 0, 0);

    public static StringArray Texts(IReadOnlyList<string?> values)
    {
        int[] offsets = OffsetsOf(values.Select(text => Encoding.UTF8.GetByteCount(text ?? "")));
        byte[] bytes = new byte[offsets[^1]];
        for (int row = 0; row < values.Count; row++)
        {
            Encoding.UTF8.GetBytes(values[row], bytes.AsSpan(offsets[row]));
        }

        ArrowBuffer validity = Bits(values.Count, row => values[row] is not null);
        return new StringArray(
            values.Count, Buffer<int>(offsets), new ArrowBuffer(bytes), validity, values.Count(text => text is null));
    }

    /// <summary>Where each of some runs begins, and where the last ends.</summary>
    public static int[] OffsetsOf(IEnumerable<int> lengths)
    {
        int end = 0;
        return [0, .. lengths.Select(length => end = checked(end + length))];
    }

    /// <summary>Copies some rows of a batch.</summary>
    public static RecordBatch Take(RecordBatch batch, int[] rows) => Batch(
        batch.Schema.FieldsList.Select(field => field.Name),
        [.. batch.Arrays.Select(array => Take(array, rows))],
        rows.Length);

    public static RecordBatch Batch(IEnumerable<string> names, IReadOnlyList<IArrowArray> arrays, int length) => new(
        new Schema(names.Zip(arrays, (name, array) => new Field(name, array.Data.DataType, nullable: true)), null),
        arrays,
        length);

    // The list interface covers the string types of later Arrow releases.
    private static IArrowArray Take(IArrowArray array, int[] rows) =>
        array is IReadOnlyList<string?> text and not StringArray && ArrowColumn.HoldsNames(array)
            ? Texts([.. rows.Select(row => text[row])])
            : ArrowArrayFactory.BuildArray(Take(array.Data, rows));

    private static ArrayData Take(ArrayData data, int[] rows)
    {
        if (data.DataType is NullType)
        {
            return new NullArray(rows.Length).Data;
        }

        int[] places = System.Array.ConvertAll(rows, row => data.Offset + row);
        bool IsValid(int place) => data.NullCount == 0 || BitUtility.GetBit(data.Buffers[0].Span, place);
        int nulls = places.Count(place => !IsValid(place));
        ArrowBuffer validity = nulls == 0 ? ArrowBuffer.Empty : Bits(rows.Length, row => IsValid(places[row]));
        ArrayData Make(ArrowBuffer[] buffers, ArrayData[]? children = null) =>
            new(data.DataType, rows.Length, nulls, 0, [validity, .. buffers], children);

        switch (data.DataType)
        {
            case BooleanType:
                return Make([Bits(rows.Length, row => BitUtility.GetBit(data.Buffers[1].Span, places[row]))]);
            case FixedWidthType type and not DictionaryType:
                return Make([Elements(data.Buffers[1], type.BitWidth / 8, places)]);
            case StructType:
                return Make([], [.. data.Children.Select(child => Take(child, places))]);
            case StringType or ListType:
                int[] starts = MemoryMarshal.Cast<byte, int>(data.Buffers[1].Span).ToArray();
                int LengthOf(int place) => starts[place + 1] - starts[place];
                int[] elements = [.. places.SelectMany(place => Enumerable.Range(starts[place], LengthOf(place)))];
                ArrowBuffer offsets = Buffer<int>(OffsetsOf(places.Select(LengthOf)));
                return data.DataType is ListType
                    ? Make([offsets], [Take(data.Children[0], elements)])
                    : Make([offsets, Elements(data.Buffers[2], 1, elements)]);
            default:
                throw new DataValidationException($"A column of the Arrow type {data.DataType.Name} cannot be read.");
        }
    }

    private static ArrowBuffer Elements(ArrowBuffer source, int width, int[] places)
    {
        ReadOnlySpan<byte> from = source.Span;
        byte[] bytes = new byte[checked(places.Length * width)];
        for (int index = 0; index < places.Length; index++)
        {
            from.Slice(places[index] * width, width).CopyTo(bytes.AsSpan(index * width));
        }

        return new ArrowBuffer(bytes);
    }

    private static ArrowBuffer Bits(int count, Func<int, bool> isSet)
    {
        byte[] bytes = new byte[BitUtility.ByteCount(count)];
        for (int index = 0; index < count; index++)
        {
            BitUtility.SetBit(bytes, index, isSet(index));
        }

        return new ArrowBuffer(bytes);
    }
}
