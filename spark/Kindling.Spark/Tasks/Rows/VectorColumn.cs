using System.Numerics;
using Apache.Arrow;
using static System.FormattableString;

namespace Kindling.Spark.Tasks;

/// <summary>
/// A column of arrays, or of Spark ML vectors: structs of a type (0 sparse, 1 dense), a size, indices and values. What
/// a sparse vector omits is zero. A null row or element is NaN.
/// </summary>
internal sealed class VectorColumn
{
    private readonly IArrowArray _rows;
    private readonly string _name;
    private readonly int[] _valueStarts;
    private readonly double[] _values;

    // Empty for arrays. A dense row has no size.
    private readonly int?[] _sizes = [];
    private readonly int[] _indexStarts = [];
    private readonly int[] _indices = [];

    public VectorColumn(IArrowArray rows, string name)
    {
        (_rows, _name) = (rows, name);
        ListArray? lists = rows as ListArray;
        if (rows is StructArray { Fields: [Int8Array types, Int32Array sizes, ListArray indices, ListArray values] }
            && indices.Values is Int32Array places)
        {
            int? SparseSize(int row) => types.GetValue(row) == 0 ? sizes.GetValue(row) : null;
            _sizes = [.. Enumerable.Range(0, rows.Length).Select(SparseSize)];
            (_indexStarts, _indices, lists) = (indices.ValueOffsets.ToArray(), places.Values.ToArray(), values);
        }

        _valueStarts = lists?.ValueOffsets.ToArray() ?? throw Error($"It must hold arrays or Spark ML vectors.");
        _values = BatchColumns.Numbers(lists.Values, name);
    }

    /// <summary>The length of the first row that is not null.</summary>
    public int? Width => Enumerable.Range(0, _rows.Length).Select(LengthOf).FirstOrDefault(width => width is not null);

    /// <summary>A row of any length. A null one is empty.</summary>
    public double[] Row(int row)
    {
        double[] elements = new double[LengthOf(row) ?? 0];
        Read(row, elements.AsSpan());
        return elements;
    }

    /// <summary>Writes every element of a row, which must have as many as there is room for.</summary>
    public void Read<T>(int row, Span<T> elements)
        where T : IFloatingPointIeee754<T>
    {
        bool isPresent = Entries(row, elements.Length, out ReadOnlySpan<int> places, out ReadOnlySpan<double> values);
        if (values.Length < elements.Length || !places.IsEmpty)
        {
            elements.Fill(isPresent ? T.Zero : T.NaN);
        }

        for (int entry = 0; entry < values.Length; entry++)
        {
            elements[places.IsEmpty ? entry : places[entry]] = T.CreateTruncating(values[entry]);
        }
    }

    /// <summary>The rows as features, in batches that are made as they are asked for.</summary>
    public IEnumerable<DataBatch> Features(int width, float missing)
    {
        if (_values.Any(value => float.IsInfinity((float)value) && (float)value != missing))
        {
            throw Error($"An element is infinite, or too large for float32. Use NaN for a missing value.");
        }

        // Only where zero means missing can a sparse vector stay sparse.
        int step = Math.Max(1, (1 << 22) / Math.Max(1, width));
        return missing == 0 && _sizes.Any(size => size is not null)
            ? [Sparse(width)]
            : Enumerable.Range(0, (_rows.Length + step - 1) / step)
                .Select(part => Dense(part * step, Math.Min(step, _rows.Length - (part * step)), width));
    }

    private DataBatch Dense(int first, int count, int width)
    {
        float[] table = new float[count * width];
        for (int row = 0; row < count; row++)
        {
            Read(first + row, table.AsSpan(row * width, width));
        }

        return DataBatch.FromDense(table, count, width);
    }

    private DataBatch Sparse(int width)
    {
        long[] offsets = new long[_rows.Length + 1];
        (int[] columns, float[] entries) = (new int[_values.Length], new float[_values.Length]);
        for (int row = 0, end = 0; row < _rows.Length; offsets[++row] = end)
        {
            Entries(row, width, out ReadOnlySpan<int> places, out ReadOnlySpan<double> values);
            for (int entry = 0; entry < values.Length; entry++, end++)
            {
                (columns[end], entries[end]) = (places.IsEmpty ? entry : places[entry], (float)values[entry]);
            }
        }

        return DataBatch.FromCsr(offsets, columns, entries, width);
    }

    private int? SizeOf(int row) => _sizes.Length == 0 ? null : _sizes[row];

    private int? LengthOf(int row) =>
        _rows.IsNull(row) ? null : SizeOf(row) ?? (_valueStarts[row + 1] - _valueStarts[row]);

    /// <summary>A row's stored values, with their places if it is sparse. False if the row is null.</summary>
    private bool Entries(int row, int width, out ReadOnlySpan<int> places, out ReadOnlySpan<double> values)
    {
        places = [];
        values = [];
        if (LengthOf(row) is not { } length)
        {
            return false;
        }

        if (length != width)
        {
            throw Error($"A row has {length} elements, but {width} are expected.");
        }

        values = _values.AsSpan(_valueStarts[row].._valueStarts[row + 1]);
        if (SizeOf(row) is not null)
        {
            places = _indices.AsSpan(_indexStarts[row].._indexStarts[row + 1]);
            if (places.Length != values.Length || places.ContainsAnyExceptInRange(0, width - 1))
            {
                throw Error($"A sparse vector's indices do not fit its {values.Length} values and its size, {width}.");
            }
        }

        return true;
    }

    private DataValidationException Error(FormattableString reason) => new(Invariant(reason), column: _name);
}
