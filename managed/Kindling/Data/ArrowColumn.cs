using System.Numerics;
using System.Runtime.CompilerServices;
using System.Text;
using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Types;
using Kindling.Data;
using Kindling.Interop;
using static System.FormattableString;

namespace Kindling;

/// <summary>
/// Views an Arrow array as a <see cref="Column"/>, converting only what the native library cannot read.
/// </summary>
internal static class ArrowColumn
{
    private const double MillisecondsPerDay = 86_400_000;

    // Batches often share one dictionary, which may be far larger than each of them.
    private static readonly ConditionalWeakTable<ArrayData, string?[]> Dictionaries = [];

    /// <summary>
    /// Whether the array holds names. The list interface covers the string types of later Arrow releases,
    /// which also give it to decimals.
    /// </summary>
    public static bool HoldsNames(IArrowArray array) =>
        array is StringArray or DictionaryArray or (IReadOnlyList<string> and not FixedSizeBinaryArray);

    public static bool HoldsIntegerNames(IArrowArray array) =>
        array.Data.DataType is DictionaryType { ValueType: IntegerType };

    /// <summary>What its values are. Those of a dictionary of integers are numbers.</summary>
    public static ColumnType TypeOf(IArrowArray array) => array.Data.DataType switch
    {
        BooleanType => ColumnType.Boolean,
        DateType => ColumnType.Date,
        TimestampType => ColumnType.Timestamp,
        TimeType => ColumnType.Time,
        _ => HoldsNames(array) && !HoldsIntegerNames(array) ? ColumnType.Text : ColumnType.Number,
    };

    public static Column View(IArrowArray array, string name) => array switch
    {
        DictionaryArray dictionary => ViewDictionary(dictionary, name),
        StringArray text => Encode(
            text.Length,
            row => text.IsNull(row)
                ? null
                : new Utf8(text.ValueBuffer.Memory[text.ValueOffsets[row]..text.ValueOffsets[row + 1]])),
        IReadOnlyList<string?> text when HoldsNames(array) => Encode(
            text.Count, row => text[row] is { } value ? new Utf8(Encoding.UTF8.GetBytes(value)) : null),
        HalfFloatArray halves => Column.Compute(array.Length, row => (double?)halves.GetValue(row) ?? double.NaN),
        _ => ViewNumbers(array, name) with { Kind = TypeOf(array) },
    };

    /// <summary>Copies the numbers of an array, with NaN for a null.</summary>
    public static double[] ToNumbers(IArrowArray array, string name)
    {
        if (array is DoubleArray { NullCount: 0 } doubles)
        {
            return doubles.Values.ToArray();
        }

        if (array is FloatArray { NullCount: 0 } singles)
        {
            return System.Array.ConvertAll(singles.Values.ToArray(), value => (double)value);
        }

        Column column = View(array, name);
        return column.Names is null
            ? [.. Enumerable.Range(0, column.Length).Select(row => column[row])]
            : throw new DataValidationException("It must hold numbers, but holds text.", column: name);
    }

    private static Column ViewNumbers(IArrowArray array, string name)
    {
        Column Borrow(KindlingValueType type) => ArrowColumn.Borrow(array.Data, type, name);

        return array.Data.DataType switch
        {
            NullType => Column.Compute(array.Length, _ => double.NaN),
            BooleanType => Borrow(KindlingValueType.Bit),
            FloatType => Borrow(KindlingValueType.Float32),
            DoubleType => Borrow(KindlingValueType.Float64),
            Int8Type => Borrow(KindlingValueType.Int8),
            Int16Type => Borrow(KindlingValueType.Int16),
            Int32Type or Date32Type => Borrow(KindlingValueType.Int32),
            Int64Type => Borrow(KindlingValueType.Int64),
            UInt8Type => Borrow(KindlingValueType.Uint8),
            UInt16Type => Borrow(KindlingValueType.Uint16),
            UInt32Type => Borrow(KindlingValueType.Uint32),
            UInt64Type => Borrow(KindlingValueType.Uint64),

            // Dates count days and times count seconds, so that a model does not depend on a file's unit.
            Date64Type => Divide(Borrow(KindlingValueType.Int64), MillisecondsPerDay),
            TimestampType type => Divide(Borrow(KindlingValueType.Int64), TicksPerSecond(type.Unit)),
            Time32Type type => Divide(Borrow(KindlingValueType.Int32), TicksPerSecond(type.Unit)),
            Time64Type type => Divide(Borrow(KindlingValueType.Int64), TicksPerSecond(type.Unit)),
            Decimal128Type type => ConvertDecimals(array, type.ByteWidth, type.Scale),
            Decimal256Type type => ConvertDecimals(array, type.ByteWidth, type.Scale),
            var type => throw new DataValidationException(
                $"The Arrow type {type.Name} is neither a number, a date, a time nor text.", column: name),
        };
    }

    // Arrow does not check an array against its buffers, and the native library cannot.
    private static Column Borrow(ArrayData data, KindlingValueType type, string name)
    {
        var column = new Column(type, data.Length, data.Buffers[1].Memory)
        {
            Offset = data.Offset,
            Validity = data.NullCount == 0 ? default : data.Buffers[0].Memory,
        };
        long elements = (long)data.Offset + data.Length;
        bool fits = data.Offset >= 0
            && column.Values.Length * 8L >= elements * ((FixedWidthType)data.DataType).BitWidth
            && (column.Validity.IsEmpty || column.Validity.Length * 8L >= elements);
        return fits ? column : throw new DataValidationException(
            Invariant($"The array's buffers are too short for its {data.Length} rows, or are disposed."), column: name);
    }

    private static double TicksPerSecond(TimeUnit unit) => unit switch
    {
        TimeUnit.Second => 1,
        TimeUnit.Millisecond => 1e3,
        TimeUnit.Microsecond => 1e6,
        _ => 1e9,
    };

    private static Column Divide(Column column, double divisor) =>
        divisor == 1 ? column : Column.Compute(column.Length, row => column[row] / divisor);

    private static Column ConvertDecimals(IArrowArray array, int width, int scale)
    {
        double divisor = (double)BigInteger.Pow(10, Math.Max(scale, 0));
        double factor = (double)BigInteger.Pow(10, Math.Max(-scale, 0));
        BigInteger Digits(int row) => new(array.Data.Buffers[1].Span.Slice((array.Offset + row) * width, width));
        return Column.Compute(
            array.Length, row => array.IsNull(row) ? double.NaN : (double)Digits(row) * factor / divisor);
    }

    private static Column ViewDictionary(DictionaryArray array, string name)
    {
        string?[] names = Dictionaries.GetValue(array.Data.Dictionary, _ => ReadNames(array, name));
        Column indices = View(array.Indices, name) with { Names = names };
        for (int row = 0; row < indices.Length; row++)
        {
            if (indices[row] is var index && (index < 0 || index >= names.Length))
            {
                throw new DataValidationException(
                    Invariant($"The index {index} is outside a dictionary of {names.Length} values."), column: name);
            }
        }

        return indices;
    }

    private static string?[] ReadNames(DictionaryArray array, string name)
    {
        if (!HoldsNames(array.Dictionary) && !HoldsIntegerNames(array))
        {
            throw new DataValidationException(
                $"A dictionary must hold text or integers, not {array.Dictionary.Data.DataType.Name}.", column: name);
        }

        Column values = View(array.Dictionary, name);
        return [.. Enumerable.Range(0, values.Length).Select(
            index => values.IsMissing(index) ? null : values.Spell(index))];
    }

    private static Column Encode(int length, Func<int, Utf8?> textOf) =>
        Column.Encode(length, textOf, (text, _) => Encoding.UTF8.GetString(text.Bytes.Span));

    /// <summary>A key that spares making a string for every row.</summary>
    private readonly record struct Utf8(ReadOnlyMemory<byte> Bytes)
    {
        public bool Equals(Utf8 other) => Bytes.Span.SequenceEqual(other.Bytes.Span);

        public override int GetHashCode()
        {
            HashCode hash = default;
            hash.AddBytes(Bytes.Span);
            return hash.ToHashCode();
        }
    }
}
