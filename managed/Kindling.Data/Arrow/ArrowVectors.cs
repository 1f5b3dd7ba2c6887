using Apache.Arrow;
using Apache.Arrow.Types;

namespace Kindling.Data.Arrow;

/// <summary>The rows of a column of arrays of numbers, or of Spark ML's vectors.</summary>
internal sealed class ArrowVectors
{
    private const int SparseKind = 0;

    private readonly IArrowArray _array;
    private readonly Lists _values;
    private readonly (Column Kinds, Column Sizes, Lists Indices)? _spark;

    public ArrowVectors(IArrowArray array, string name)
    {
        _array = array;
        if (array is StructArray { Fields: [var kinds, var sizes, var indices, var values] })
        {
            _values = new Lists(values, name);
            _spark = (ArrowColumn.View(kinds, name), ArrowColumn.View(sizes, name), new Lists(indices, name));
        }
        else
        {
            _values = new Lists(array, name);
        }
    }

    public static bool Holds(IArrowType type) => type switch
    {
        ListType list => IsNumeric(list.ValueDataType),
        LargeListType list => IsNumeric(list.ValueDataType),
        FixedSizeListType list => IsNumeric(list.ValueDataType),
        StructType
        {
            Fields: [{ Name: "type" }, { Name: "size" }, { Name: "indices" } indices, { Name: "values" } values],
        } =>
            Holds(indices.DataType) && Holds(values.DataType),
        _ => false,
    };

    /// <summary>The number of elements in a row, or null if the row is null.</summary>
    public int? WidthOf(int row) => _array.IsNull(row) ? null
        : _spark?.Kinds[row] == SparseKind ? (int)_spark.Value.Sizes[row]
        : _values.RangeOf(row).Length;

    /// <summary>Writes a row of the right width. What a sparse vector omits is zero, not missing.</summary>
    public void Read(int row, Span<double> elements)
    {
        (int start, int length) = _values.RangeOf(row);
        Lists? indices = _spark?.Kinds[row] == SparseKind ? _spark.Value.Indices : null;
        elements.Clear();
        for (int entry = 0; entry < length; entry++)
        {
            int element = indices is null ? entry : (int)indices.Elements[indices.RangeOf(row).Start + entry];
            elements[element] = _values.Elements[start + entry];
        }
    }

    private static bool IsNumeric(IArrowType type) => type is NumberType or BooleanType or Decimal128Type
        && type is not (DateType or TimeType or TimestampType or DurationType);

    private sealed class Lists(IArrowArray array, string name)
    {
        public Column Elements { get; } = ArrowColumn.View(ArrowArrayFactory.BuildArray(array.Data.Children[0]), name);

        private int FixedSize => ((FixedSizeListType)array.Data.DataType).ListSize;

        public (int Start, int Length) RangeOf(int row) => array switch
        {
            ListArray list => (list.ValueOffsets[row], list.GetValueLength(row)),
            LargeListArray list => ((int)list.ValueOffsets[row], list.GetValueLength(row)),
            _ => ((array.Offset + row) * FixedSize, FixedSize),
        };
    }
}
