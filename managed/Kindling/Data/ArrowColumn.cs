using System.Numerics;
using System.Runtime.CompilerServices;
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
    private const int NoPlace = -1;

    // Batches often share one dictionary, which may be far larger than each of them.
    private static readonly ConditionalWeakTable<ArrayData, string?[]> Dictionaries = [];

    /// <summary>Whether the array holds names: text, or the integers of a dictionary.</summary>
    public static bool HoldsNames(IArrowArray array) => ArrowText.Holds(ValuesOf(array)) || HoldsIntegerNames(array);

    public static bool HoldsIntegerNames(IArrowArray array) =>
        (ArrowRuns.ValuesOf(array) ?? array).Data.DataType is DictionaryType { ValueType: IntegerType };

    /// <summary>What its values are. Those of a dictionary of integers are numbers.</summary>
    public static ColumnType TypeOf(IArrowArray array) => ValuesOf(array).Data.DataType switch
    {
        BooleanType => ColumnType.Boolean,
        DateType => ColumnType.Date,
        TimestampType => ColumnType.Timestamp,
        TimeType => ColumnType.Time,
        _ => ArrowText.Holds(ValuesOf(array)) ? ColumnType.Text : ColumnType.Number,
    };

    /// <param name="array">The values.</param>
    /// <param name="name">Its column, for errors.</param>
    /// <param name="field">What a schema says of it, if there is one.</param>
    public static Column View(IArrowArray array, string name, Field? field = null) => array switch
    {
        DictionaryArray dictionary => ViewDictionary(dictionary, name, field),
        _ when ArrowRuns.ValuesOf(array) is { } values =>
            Gather(View(values, name, field), ArrowRuns.RunOfEachRow(array, name)),
        _ when ArrowText.Holds(array) => ArrowText.View(array, name, field),
        HalfFloatArray halves => Column.Compute(array.Length, row => (double?)halves.GetValue(row) ?? double.NaN),

        // Durations and small decimals, for which the oldest Arrow that we support has no classes.
        IReadOnlyList<TimeSpan?> durations when array.Data.DataType is not TimeType =>
            Column.Compute(array.Length, row => durations[row]?.TotalSeconds ?? double.NaN),
        IReadOnlyList<decimal?> decimals when array.Data.DataType is not (Decimal128Type or Decimal256Type) =>
            Column.Compute(array.Length, row => (double?)decimals[row] ?? double.NaN),
        _ => ViewNumbers(array, name) with { Kind = TypeOf(array) },
    };

    public static DataValidationException Damaged(string name) =>
        new("The array is damaged: its offsets or lengths do not fit its values.", column: name);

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

    /// <summary>The array that a dictionary or runs take their values from, or else the array itself.</summary>
    private static IArrowArray ValuesOf(IArrowArray array) =>
        ((array as DictionaryArray)?.Dictionary ?? ArrowRuns.ValuesOf(array)) is { } values ? ValuesOf(values) : array;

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

    private static Column ViewDictionary(DictionaryArray array, string name, Field? field)
    {
        Column indices = View(array.Indices, name);
        int count = array.Dictionary.Length;
        for (int row = 0; row < indices.Length; row++)
        {
            if (indices[row] is var index && (index < 0 || index >= count))
            {
                throw new DataValidationException(
                    Invariant($"The index {index} is outside a dictionary of {count} values."), column: name);
            }
        }

        Column Values() => View(array.Dictionary, name, field);
        int PlaceOf(int row) => indices.IsMissing(row) ? NoPlace : (int)indices[row];
        return HoldsNames(array)
            ? indices with { Names = Dictionaries.GetValue(array.Data.Dictionary, _ => Spell(Values())) }
            : Gather(Values(), [.. Enumerable.Range(0, indices.Length).Select(PlaceOf)]);
    }

    private static string?[] Spell(Column values) =>
        [.. Enumerable.Range(0, values.Length).Select(row => values.IsMissing(row) ? null : values.Spell(row))];

    /// <summary>The values at some places, in their own type, so that a long integer keeps every digit.</summary>
    private static Column Gather(Column values, int[] places)
    {
        int width = values.Type switch
        {
            KindlingValueType.Float64 or KindlingValueType.Int64 or KindlingValueType.Uint64 => 8,
            KindlingValueType.Float32 or KindlingValueType.Int32 or KindlingValueType.Uint32 => 4,
            KindlingValueType.Int16 or KindlingValueType.Uint16 => 2,
            _ => 1,
        };
        byte[] bytes = new byte[checked(places.Length * width)];
        byte[] validity = new byte[BitUtility.ByteCount(places.Length)];
        for (int row = 0; row < places.Length; row++)
        {
            if (places[row] is not NoPlace and int place && !values.IsMissing(place))
            {
                BitUtility.SetBit(validity, row);
                if (values.Type == KindlingValueType.Bit)
                {
                    BitUtility.SetBit(bytes, row, values.Key(place) == 1);
                }
                else
                {
                    values.Values.Slice((values.Offset + place) * width, width).CopyTo(bytes.AsMemory(row * width));
                }
            }
        }

        return values with { Length = places.Length, Values = bytes, Validity = validity, Offset = 0 };
    }
}
