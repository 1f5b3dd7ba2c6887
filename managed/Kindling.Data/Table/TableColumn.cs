using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Types;
using Kindling.Data.Inference;

namespace Kindling.Data.Table;

/// <summary>A column that has been read, and the way from its stored doubles to an Arrow array.</summary>
/// <param name="Name">The name that it was asked for by.</param>
/// <param name="Type">Never <see cref="ColumnType.Inferred"/>.</param>
/// <param name="Index">Its place in each stored piece.</param>
internal sealed record TableColumn(string Name, ColumnType Type, int Index)
{
    private const double Microseconds = 1e6;

    /// <summary>The names in a text column, in the rows of all workers and in ordinal order.</summary>
    public IReadOnlyList<string>? Categories { get; private init; }

    /// <summary>What its values were found to be, even if they were asked for as numbers.</summary>
    public ColumnType FoundType { get; private init; }

    /// <summary>What a model is to remember of how it was written.</summary>
    public ColumnNotation Notation { get; private init; } = ColumnNotation.None;

    /// <summary>The rows of all workers that are not missing.</summary>
    public long ValueCount { get; private init; }

    public IArrowType ArrowType => Type switch
    {
        ColumnType.Text => new DictionaryType(Int32Type.Default, StringType.Default, ordered: false),
        ColumnType.Boolean => BooleanType.Default,
        ColumnType.Date => Date32Type.Default,
        ColumnType.Timestamp => new TimestampType(TimeUnit.Microsecond, "UTC"),
        ColumnType.Time => new Time64Type(TimeUnit.Microsecond),
        _ => DoubleType.Default,
    };

    private Lazy<StringArray>? Dictionary { get; init; }

    private Func<double, double>? Convert { get; init; }

    /// <param name="plan">How it was read.</param>
    /// <param name="index">Its place in each stored piece.</param>
    /// <param name="shapes">Its values, in the rows of all workers.</param>
    /// <param name="stored">The names that its stored codes stand for.</param>
    /// <param name="all">The names in the rows of all workers.</param>
    public static TableColumn Create(
        ColumnPlan plan, int index, ShapeCounts shapes, IReadOnlyList<string> stored, IReadOnlyList<string> all)
    {
        // The text of CSV may well be numbers, which a typed file would have said.
        bool isUntypedText = plan.IsText && (!shapes.AreStrings || shapes.AreIntegerNames);
        var column = new TableColumn(
            plan.Name, plan.Request.Type == ColumnType.Number ? ColumnType.Number : plan.Type, index)
        {
            FoundType = isUntypedText ? ColumnType.Inferred : plan.Type,
            Notation = plan.Remember(shapes),
            ValueCount = shapes.Count(shape => !shape.IsMissing()),
        };
        if (!plan.IsText)
        {
            return plan.Type == ColumnType.Date
                ? column with { Convert = ValueText.DayOf }
                : column;
        }

        string[] sorted = [.. all.Order(StringComparer.Ordinal)];
        int[] ranks = [.. stored.Select(name => System.Array.BinarySearch(sorted, name, StringComparer.Ordinal))];
        return column with
        {
            Categories = sorted,
            Convert = code => ranks[(int)code],
            Dictionary = new(() => new StringArray.Builder().AppendRange(sorted).Build()),
        };
    }

    /// <summary>A number as a model takes it, or a place in <see cref="Categories"/>, or NaN.</summary>
    public double ValueOf(double stored) => Convert is null || double.IsNaN(stored) ? stored : Convert(stored);

    /// <summary>The same column, but of plain numbers unless it is text.</summary>
    public TableColumn AsModelSees() =>
        Type is ColumnType.Text or ColumnType.Number ? this : this with { Type = ColumnType.Number };

    /// <param name="stored">The doubles of one piece.</param>
    /// <param name="allocate">Gives so many bytes for converted values.</param>
    public IArrowArray ToArrow(ReadOnlyMemory<byte> stored, Func<int, Memory<byte>> allocate)
    {
        ReadOnlySpan<double> values = MemoryMarshal.Cast<byte, double>(stored.Span);
        return Type switch
        {
            ColumnType.Number when Convert is null =>
                new DoubleArray(new(stored), ArrowBuffer.Empty, values.Length, 0, 0),
            ColumnType.Number => Build(ArrowType, values, allocate, value => value),
            ColumnType.Text => new DictionaryArray(
                (DictionaryType)ArrowType,
                Build(Int32Type.Default, values, allocate, code => (int)code),
                Dictionary!.Value),
            ColumnType.Boolean => BuildBooleans(values),
            ColumnType.Date => Build(ArrowType, values, allocate, days => (int)days),
            _ => Build(ArrowType, values, allocate, seconds => (long)Math.Round(seconds * Microseconds)),
        };
    }

    private static BooleanArray BuildBooleans(ReadOnlySpan<double> values)
    {
        var builder = new BooleanArray.Builder().Reserve(values.Length);
        foreach (double value in values)
        {
            builder.NullableAppend(double.IsNaN(value) ? null : value != 0);
        }

        return builder.Build();
    }

    private IArrowArray Build<T>(
        IArrowType type, ReadOnlySpan<double> stored, Func<int, Memory<byte>> allocate, Func<double, T> narrow)
        where T : unmanaged
    {
        Memory<byte> bytes = allocate(stored.Length * Marshal.SizeOf<T>());
        byte[] validity = new byte[BitUtility.ByteCount(stored.Length)];
        Span<T> values = MemoryMarshal.Cast<byte, T>(bytes.Span);
        int missing = 0;
        for (int row = 0; row < values.Length; row++)
        {
            if (double.IsNaN(stored[row]))
            {
                values[row] = default;
                missing++;
                continue;
            }

            values[row] = narrow(ValueOf(stored[row]));
            BitUtility.SetBit(validity, row);
        }

        return ArrowArrayFactory.BuildArray(
            new ArrayData(type, values.Length, missing, 0, [new(validity), new(bytes)]));
    }
}
