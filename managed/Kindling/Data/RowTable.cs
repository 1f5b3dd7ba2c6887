using System.Globalization;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace Kindling;

/// <summary>Copies a source that shows one row at a time into Arrow batches.</summary>
internal sealed class RowTable
{
    private const int BatchRows = 1 << 16;

    private static readonly int EpochDay = DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;
    private static readonly TimestampType Instants = new(TimeUnit.Microsecond, "UTC");
    private static readonly Time64Type Times = new(TimeUnit.Microsecond);

    private readonly List<Builder> _columns = [];
    private long _row;

    /// <summary>Adds a column of floats, in which NaN is a missing value.</summary>
    public void Add(string name, Func<float> read)
    {
        var floats = new FloatArray.Builder();
        _columns.Add(new(name, () => floats.Append(read()), () => floats.Build(), () => floats.Clear()));
    }

    /// <summary>Adds a column of a .NET type, in which null and <see cref="DBNull"/> are missing values.</summary>
    public void Add(string name, Type type, Func<object?> read)
    {
        Func<T?> As<T>(Func<object, T> convert)
            where T : struct => () => Cell(read) is { } value ? Checked(value, convert, name, type) : null;

        if (type == typeof(string) || type == typeof(char) || type == typeof(Guid))
        {
            var text = new StringArray.Builder();
            void Append() => _ = Cell(read) is { } value
                ? text.Append(Convert.ToString(value, CultureInfo.InvariantCulture))
                : text.AppendNull();

            _columns.Add(new(name, Append, () => text.Build(), () => text.Clear()));
        }
        else if (type == typeof(bool))
        {
            var flags = new BooleanArray.Builder();
            Func<bool?> flag = As(value => Convert.ToBoolean(value, CultureInfo.InvariantCulture));
            _columns.Add(new(name, () => flags.NullableAppend(flag()), () => flags.Build(), () => flags.Clear()));
        }
        else if (type == typeof(float))
        {
            Add(name, new FloatArray.Builder(), As(value => Convert.ToSingle(value, CultureInfo.InvariantCulture)));
        }
        else if (type == typeof(long))
        {
            Add(name, new Int64Array.Builder(), As(value => (long)value));
        }
        else if (type == typeof(ulong))
        {
            Add(name, new UInt64Array.Builder(), As(value => (ulong)value));
        }
        else if (type == typeof(DateOnly))
        {
            Func<int?> days = As(value => ((DateOnly)value).DayNumber - EpochDay);
            Add(name, new Int32Array.Builder(), days, Date32Type.Default);
        }
        else if (ClockOf(type) is var (arrowType, elapsed))
        {
            Func<long?> microseconds = As(value => elapsed(value).Ticks / TimeSpan.TicksPerMicrosecond);
            Add(name, new Int64Array.Builder(), microseconds, arrowType);
        }
        else if (Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.Decimal)
        {
            Add(name, new DoubleArray.Builder(), As(value => Convert.ToDouble(value, CultureInfo.InvariantCulture)));
        }
        else
        {
            throw new DataValidationException(
                $"The type {type.Name} is neither a number, a date, a time nor text.", column: name);
        }
    }

    /// <summary>Reads every row. Each column is asked once a row, in the order that they were added.</summary>
    public List<RecordBatch> Read(Func<bool> moveNext)
    {
        List<RecordBatch> batches = [];
        int rows = 0;
        for (; moveNext(); _row++, rows++)
        {
            if (rows == BatchRows)
            {
                batches.Add(Finish(rows));
                rows = 0;
            }

            _columns.ForEach(column => column.Append());
        }

        return [.. batches, Finish(rows)];
    }

    private static object? Cell(Func<object?> read) => read() is { } value and not DBNull ? value : null;

    private static (IArrowType Type, Func<object, TimeSpan> Elapsed)? ClockOf(Type type) =>
        type == typeof(DateTime) ? (Instants, value => (DateTime)value - DateTime.UnixEpoch)
        : type == typeof(DateTimeOffset) ? (Instants, value => (DateTimeOffset)value - DateTimeOffset.UnixEpoch)
        : type == typeof(TimeOnly) ? (Times, value => ((TimeOnly)value).ToTimeSpan())
        : type == typeof(TimeSpan) ? (Times, value => (TimeSpan)value)
        : null;

    // Some databases let a cell have another type than its column.
    private T Checked<T>(object value, Func<object, T> convert, string name, Type type)
    {
        try
        {
            return convert(value);
        }
        catch (Exception error) when (error is InvalidCastException or FormatException)
        {
            throw new DataValidationException(
                $"The column holds {type.Name}, but this value is {value.GetType().Name}.", _row, name);
        }
    }

    // Arrow's builders of dates and times take other .NET types in each release, so those are built as integers.
    private void Add<T, TArray, TBuilder>(
        string name, PrimitiveArrayBuilder<T, TArray, TBuilder> values, Func<T?> read, IArrowType? type = null)
        where T : struct
        where TArray : IArrowArray
        where TBuilder : class, IArrowArrayBuilder<TArray>
    {
        void Append() => _ = read() is { } value ? values.Append(value) : values.AppendNull();
        IArrowArray Build()
        {
            ArrayData data = values.Build().Data;
            return ArrowArrayFactory.BuildArray(
                new ArrayData(type ?? data.DataType, data.Length, data.NullCount, data.Offset, data.Buffers));
        }

        _columns.Add(new(name, Append, Build, () => values.Clear()));
    }

    private RecordBatch Finish(int rows)
    {
        IArrowArray[] arrays = [.. _columns.Select(column => column.Build())];
        IEnumerable<Field> fields = _columns.Zip(
            arrays, (column, array) => new Field(column.Name, array.Data.DataType, nullable: true));
        _columns.ForEach(column => column.Clear());
        return new RecordBatch(new Schema(fields, metadata: null), arrays, rows);
    }

    private sealed record Builder(string Name, Action Append, Func<IArrowArray> Build, Action Clear);
}
