using System.Numerics;
using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Types;
using static System.FormattableString;

namespace Kindling;

/// <summary>
/// A column of arrays of numbers, or of Spark ML's vectors: structs of a type, a size, indices and values. What a
/// sparse vector omits is zero. A null row or element is NaN.
/// </summary>
internal sealed class ArrowVectors
{
    private const int SparseType = 0;

    // The oldest Arrow that we support has no classes for these.
    private const string LargeList = "large_list";
    private const string ListView = "listview";
    private const string LargeListView = "large_listview";

    private readonly IArrowArray _rows;
    private readonly string _name;
    private readonly Lists _values;

    // Both are null for arrays. A dense vector has no size.
    private readonly int?[]? _sparseSizes;
    private readonly Lists? _indices;

    /// <exception cref="DataValidationException">The column is of another type.</exception>
    public ArrowVectors(IArrowArray rows, string name)
    {
        (_rows, _name) = (rows, name);
        if (!Holds(rows.Data.DataType))
        {
            throw Error($"It must hold arrays of numbers or Spark ML vectors.");
        }

        if (rows is StructArray { Fields: [var types, var sizes, var indices, var values] })
        {
            (Column type, Column size) = (ArrowColumn.View(types, name), ArrowColumn.View(sizes, name));
            int? SparseSize(int row) => rows.IsNull(row) || type[row] != SparseType || size.IsMissing(row) ? null
                : size[row] >= 0 ? (int)size[row]
                : throw ArrowColumn.Damaged(name);
            _sparseSizes = [.. Enumerable.Range(0, rows.Length).Select(SparseSize)];
            _indices = new Lists(indices.Data, name);
            _values = new Lists(values.Data, name);
        }
        else
        {
            _values = new Lists(rows.Data, name);
        }
    }

    public int RowCount => _rows.Length;

    /// <summary>The width of the first row that is not null.</summary>
    public int? Width => Widths.FirstOrDefault(width => width is not null);

    public IEnumerable<int?> Widths => Enumerable.Range(0, RowCount).Select(WidthOf);

    public bool HasSparseRows => _sparseSizes?.Any(size => size is not null) ?? false;

    /// <summary>The values that all the rows store, end to end.</summary>
    public IReadOnlyList<double> StoredValues => _values.Elements;

    public static bool Holds(IArrowType type) => type switch
    {
        StructType vector => IsSparkVector(vector),
        ListType or FixedSizeListType or NestedType { Name: LargeList or ListView or LargeListView } =>
            IsNumeric(((NestedType)type).Fields[0].DataType),
        _ => false,
    };

    /// <summary>The name of an element, where a column is spread into a column for each.</summary>
    public static string ElementName(string column, int element) => Invariant($"{column}_{element}");

    public static string[] ElementNames(string column, int width) =>
        [.. Enumerable.Range(0, width).Select(element => ElementName(column, element))];

    /// <summary>The number of elements in a row, or null if the row is null.</summary>
    public int? WidthOf(int row) => _rows.IsNull(row) ? null : _sparseSizes?[row] ?? _values.LengthOf(row);

    /// <summary>A row of any width. A null one is empty.</summary>
    public double[] Row(int row)
    {
        double[] elements = new double[WidthOf(row) ?? 0];
        Read(row, elements.AsSpan());
        return elements;
    }

    /// <summary>Writes every element of a row, which must have as many as there is room for.</summary>
    public void Read<T>(int row, Span<T> elements)
        where T : IFloatingPointIeee754<T>
    {
        Entries entries = EntriesOf(row, elements.Length);
        if (_rows.IsNull(row))
        {
            elements.Fill(T.NaN);
        }
        else if (IsSparse(row))
        {
            elements.Fill(T.Zero);
        }

        for (int entry = 0; entry < entries.Values.Length; entry++)
        {
            elements[entries.ElementOf(entry)] = T.CreateTruncating(entries.Values[entry]);
        }
    }

    /// <summary>What a row of a given width stores. A null row stores nothing.</summary>
    public Entries EntriesOf(int row, int width)
    {
        if (WidthOf(row) is not int found)
        {
            return default;
        }

        if (found != width)
        {
            throw Error($"A row has {found} elements, but {width} are expected.");
        }

        ReadOnlySpan<double> values = _values[row];
        if (!IsSparse(row))
        {
            return new Entries(values, []);
        }

        ReadOnlySpan<double> indices = _indices![row];
        return indices.Length == values.Length && AreBelow(indices, width)
            ? new Entries(values, indices)
            : throw Error($"A sparse vector's indices do not fit its {values.Length} values and its size, {width}.");
    }

    private static bool IsSparkVector(StructType type) =>
        type.Fields.Select(field => field.Name).SequenceEqual(["type", "size", "indices", "values"])
        && Holds(type.Fields[2].DataType)
        && Holds(type.Fields[3].DataType);

    private static bool IsNumeric(IArrowType type) =>
        type is IntegerType or FloatingPointType or BooleanType
        || type.Name.StartsWith("decimal", StringComparison.Ordinal);

    private static bool AreBelow(ReadOnlySpan<double> indices, int width)
    {
        foreach (double index in indices)
        {
            if (!(index >= 0 && index < width))
            {
                return false;
            }
        }

        return true;
    }

    private bool IsSparse(int row) => _sparseSizes?[row] is not null;

    private DataValidationException Error(FormattableString reason) => new(Invariant(reason), column: _name);

    /// <summary>A row's stored values, with their indices if it is sparse.</summary>
    public readonly ref struct Entries(ReadOnlySpan<double> values, ReadOnlySpan<double> indices)
    {
        private readonly ReadOnlySpan<double> _indices = indices;

        public ReadOnlySpan<double> Values { get; } = values;

        public int ElementOf(int entry) => _indices.IsEmpty ? entry : (int)_indices[entry];
    }

    /// <summary>Any of Arrow's five kinds of list.</summary>
    private sealed class Lists(ArrayData data, string name)
    {
        // Made on demand, since a reader may want only the widths.
        public double[] Elements =>
            field ??= ArrowColumn.ToNumbers(ArrowArrayFactory.BuildArray(data.Children[0]), name);

        public ReadOnlySpan<double> this[int row] => Elements.AsSpan(RangeOf(row));

        public int LengthOf(int row) => RangeOf(row).GetOffsetAndLength(data.Children[0].Length).Length;

        private Range RangeOf(int row)
        {
            int place = data.Offset + row;
            (long start, long length) = data.DataType switch
            {
                FixedSizeListType list => ((long)place * list.ListSize, list.ListSize),
                { Name: ListView or LargeListView } => (Offset(place), Size(place)),
                _ => (Offset(place), Offset(place + 1) - Offset(place)),
            };
            return start >= 0 && length >= 0 && length <= data.Children[0].Length - start
                ? (int)start..(int)(start + length)
                : throw ArrowColumn.Damaged(name);
        }

        private long Offset(int place) => Integer(data.Buffers[1], place);

        private long Size(int place) => Integer(data.Buffers[2], place);

        private long Integer(ArrowBuffer buffer, int place) => data.DataType.Name is LargeList or LargeListView
            ? MemoryMarshal.Cast<byte, long>(buffer.Span)[place]
            : MemoryMarshal.Cast<byte, int>(buffer.Span)[place];
    }
}
