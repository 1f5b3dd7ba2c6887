using System.Globalization;
using System.Numerics;
using System.Reflection;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>Reads the cells and annotations of an <see cref="IDataView"/>.</summary>
internal static class ColumnReading
{
    /// <summary>Gives the cell of the current row. A vector that it returns is not reused.</summary>
    public static Func<T> Reader<T>(this DataViewRow row, DataViewSchema.Column column)
    {
        ValueGetter<T> getter = row.GetGetter<T>(column);
        return () =>
        {
            T value = default!;
            getter(ref value);
            return value;
        };
    }

    /// <summary>Gives a key's index from zero, or null if it is missing. ML.NET stores one more, or zero.</summary>
    public static Func<long?> KeyReader(this DataViewRow row, DataViewSchema.Column column)
    {
        Func<long?> Read<T>()
            where T : IBinaryInteger<T>
        {
            Func<T> read = row.Reader<T>(column);
            return () =>
            {
                long stored = long.CreateTruncating(read());
                return stored == 0 ? null : stored - 1;
            };
        }

        return Type.GetTypeCode(column.Type.RawType) switch
        {
            TypeCode.Byte => Read<byte>(),
            TypeCode.UInt16 => Read<ushort>(),
            TypeCode.UInt32 => Read<uint>(),
            _ => Read<ulong>(),
        };
    }

    /// <summary>Gives a number or a point in time as a number, which keeps their order.</summary>
    public static Func<double> TimeReader(this DataViewRow row, DataViewSchema.Column column)
    {
        Func<object?> read = row.BoxingReader(column);
        return () => read() switch
        {
            DateTime time => time.Ticks,
            DateTimeOffset time => time.UtcTicks,
            var number => Convert.ToDouble(number, CultureInfo.InvariantCulture),
        };
    }

    /// <summary>Gives the cell of the current row, whatever its type.</summary>
    public static Func<object?> BoxingReader(this DataViewRow row, DataViewSchema.Column column) =>
        (Func<object?>)typeof(ColumnReading).GetMethod(nameof(Boxing), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(column.Type.RawType)
            .Invoke(null, [row, column])!;

    /// <summary>Checks a vector against the size of its column, which not every source does.</summary>
    public static void CheckLength(this DataViewSchema.Column column, int length, long row)
    {
        int size = ((VectorDataViewType)column.Type).Size;
        if (length != size)
        {
            throw new DataValidationException($"The vector has {length} slots, not {size}.", row, column.Name);
        }
    }

    private static Func<object?> Boxing<T>(DataViewRow row, DataViewSchema.Column column)
    {
        Func<T> read = row.Reader<T>(column);
        return () => read();
    }
}
