using Apache.Arrow;
using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>A copy of an <see cref="IDataView"/> as a table: a column for each slot, and values for keys.</summary>
internal sealed class ViewTable
{
    private readonly RowTable _table = new();
    private readonly Dictionary<string, string[]> _slots = [];

    /// <param name="view">The rows, which are read once.</param>
    /// <param name="parts">Says which columns are needed.</param>
    public ViewTable(IDataView view, ArrowColumns parts)
    {
        DataViewSchema.Column[] visible = [.. view.Schema.Where(column => !column.IsHidden)];
        foreach (DataViewSchema.Column column in visible)
        {
            if (column.Type is VectorDataViewType vector && parts.Uses(column.Name))
            {
                ColumnRule.Features.Check(column.Name, ColumnShape.Find(view.Schema, column.Name));
                _slots[column.Name] = SlotNames.Of(column, column.Name)
                    ?? [.. Enumerable.Range(0, vector.Size).Select(slot => SlotNames.Numbered(column.Name, slot))];
            }
        }

        // A column that nobody named may be the label, weight, group or base margin that a model remembers.
        HashSet<string> slotNames = [.. _slots.Values.SelectMany(names => names)];
        bool IsSpare(DataViewSchema.Column column) =>
            column.Type is PrimitiveDataViewType and not RowIdDataViewType && !slotNames.Contains(column.Name);

        DataViewSchema.Column[] copied = [.. visible.Where(column => parts.Uses(column.Name) || IsSpare(column))];
        Keys = [.. copied.Where(column => column.Type is KeyDataViewType).Select(column => column.Name)];
        using DataViewRowCursor cursor = view.GetRowCursor(copied);
        foreach (DataViewSchema.Column column in copied)
        {
            Add(cursor, column, (view as DataFrame)?.Columns[column.Index]);
        }

        Batches = _table.Read(cursor.MoveNext);
    }

    public List<RecordBatch> Batches { get; }

    /// <summary>The columns that were keys.</summary>
    public HashSet<string> Keys { get; }

    /// <summary>The same columns, with each vector replaced by its slots.</summary>
    public string[] Expand(IEnumerable<string> names) =>
        [.. names.SelectMany(name => _slots.GetValueOrDefault(name, [name]))];

    private void Add(DataViewRow row, DataViewSchema.Column column, DataFrameColumn? frame)
    {
        if (column.Type is VectorDataViewType)
        {
            AddSlots(row, column);
        }
        else if (column.Type is KeyDataViewType)
        {
            AddKey(row, column);
        }
        else if (column.Type is TextDataViewType)
        {
            Func<ReadOnlyMemory<char>> read = row.Reader<ReadOnlyMemory<char>>(column);
            _table.Add(column.Name, typeof(string), () => read() is { IsEmpty: false } text ? text.ToString() : null);
        }
        else if (frame is not null)
        {
            // A frame's cursor would give zero for a null integer.
            _table.Add(column.Name, frame.DataType, () => frame[row.Position]);
        }
        else if (column.Type.RawType == typeof(float))
        {
            _table.Add(column.Name, row.Reader<float>(column));
        }
        else
        {
            _table.Add(column.Name, column.Type.RawType, row.BoxingReader(column));
        }
    }

    // The table asks its columns in order, so the first slot reads the vector for them all.
    private void AddSlots(DataViewRow row, DataViewSchema.Column column)
    {
        string[] names = _slots[column.Name];
        float[] values = new float[names.Length];
        ValueGetter<VBuffer<float>> getter = row.GetGetter<VBuffer<float>>(column);
        VBuffer<float> vector = default;
        float ReadFirst()
        {
            getter(ref vector);
            column.CheckLength(vector.Length, row.Position);
            vector.CopyTo(values);
            return values[0];
        }

        foreach (int slot in Enumerable.Range(0, names.Length))
        {
            _table.Add(names[slot], slot == 0 ? ReadFirst : () => values[slot]);
        }
    }

    // A key's number depends on the order in which its values first came, so it counts only where there are none.
    private void AddKey(DataViewRow row, DataViewSchema.Column column)
    {
        Func<long?> read = row.KeyReader(column);
        if (KeyValues.Of(column) is { AreDistinct: true } values)
        {
            _table.Add(column.Name, values.CellType, () => read() is { } key ? values.Cells[key] : null);
        }
        else
        {
            _table.Add(column.Name, typeof(long), () => read());
        }
    }
}
