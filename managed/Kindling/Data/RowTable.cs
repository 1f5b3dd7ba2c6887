using System.Globalization;
using Apache.Arrow;

namespace Kindling;

/// <summary>Copies a source that shows one row at a time into Arrow batches.</summary>
internal sealed class RowTable
{
    private const int BatchRows = 1 << 16;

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
        else if (type == typeof(long))
        {
            Add(name, new Int64Array.Builder(), As(value => (long)value));
        }
        else if (type == typeof(ulong))
        {
            Add(name, new UInt64Array.Builder(), As(value => (ulong)value));
        }
        else
        {
            Add(name, new DoubleArray.Builder(), As(Measure(type) ?? throw new DataValidationException(
                $"The type {type.Name} is neither a number, a date, a time nor text.", column: name)));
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

    // Dates count days and times count seconds, as Arrow's do.
    private static Func<object, double>? Measure(Type type) =>
        type == typeof(DateOnly) ? value => ((DateOnly)value).DayNumber - new DateOnly(1970, 1, 1).DayNumber
        : type == typeof(DateTime) ? value => ((DateTime)value - DateTime.UnixEpoch).TotalSeconds
        : type == typeof(DateTimeOffset) ? value => ((DateTimeOffset)value - DateTimeOffset.UnixEpoch).TotalSeconds
        : type == typeof(TimeOnly) ? value => ((TimeOnly)value).ToTimeSpan().TotalSeconds
        : type == typeof(TimeSpan) ? value => ((TimeSpan)value).TotalSeconds
        : Type.GetTypeCode(type) is >= TypeCode.Boolean and <= TypeCode.Decimal
            ? value => Convert.ToDouble(value, CultureInfo.InvariantCulture)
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

    private void Add<T, TArray, TBuilder>(string name, PrimitiveArrayBuilder<T, TArray, TBuilder> values, Func<T?> read)
        where T : struct
        where TArray : IArrowArray
        where TBuilder : class, IArrowArrayBuilder<TArray>
    {
        void Append() => _ = read() is { } value ? values.Append(value) : values.AppendNull();
        _columns.Add(new(name, Append, () => values.Build(), () => values.Clear()));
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
