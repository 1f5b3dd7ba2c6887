using Microsoft.Data.Analysis;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>Makes a <see cref="DMatrix"/> from ML.NET's tables.</summary>
public static class DataViewExtensions
{
    /// <summary>Copies an <see cref="IDataView"/>, such as a <see cref="DataFrame"/>.</summary>
    /// <remarks>
    /// Text and keys are categorical. A vector of <c>float</c> gives a column for each slot, under the slot's name or
    /// else <c>Column.0</c>, <c>Column.1</c> and so on. NaN, empty text, a missing key and a null are missing values.
    /// </remarks>
    /// <param name="data">The rows, which are read once.</param>
    /// <param name="columns">The part that each column plays. A vector's name stands for all its slots.</param>
    /// <param name="options">Whatever the columns do not carry.</param>
    /// <exception cref="DataValidationException">
    /// A column is absent or of an unusable type, or a label or weight is wrong.
    /// </exception>
    public static DMatrix ToDMatrix(this IDataView data, ArrowColumns? columns = null, DMatrixOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        columns ??= new ArrowColumns();
        options ??= new DMatrixOptions();
        DataViewSchema.Column[] used = [.. data.Schema.Where(column => !column.IsHidden && columns.Uses(column.Name))];
        using DataViewRowCursor cursor = data.GetRowCursor(used);
        var table = new RowTable();
        Dictionary<string, string[]> slots = [];
        List<string> codes = [];
        foreach (DataViewSchema.Column column in used)
        {
            if (column.Type is VectorDataViewType)
            {
                ColumnRule.Features.Check(column.Name, ColumnShape.Find(data.Schema, column.Name));
                slots[column.Name] = AddSlots(table, cursor, column);
            }
            else if (column.Type is KeyDataViewType)
            {
                string[]? names = AddKey(table, cursor, column);
                if (names is null && !columns.PlaysOtherPart(column.Name))
                {
                    codes.Add(column.Name);
                }
                else if (columns.Labels is [string label] && label == column.Name)
                {
                    options = options with { ClassNames = options.ClassNames ?? names };
                }
            }
            else
            {
                AddScalar(table, cursor, column, (data as DataFrame)?.Columns[column.Index]);
            }
        }

        string[] Expand(IEnumerable<string> names) =>
            [.. names.SelectMany(name => slots.GetValueOrDefault(name, [name]))];

        ArrowColumns parts = columns with
        {
            Features = columns.Features is null ? null : Expand(columns.Features),
            Labels = Expand(columns.Labels),
            BaseMargins = Expand(columns.BaseMargins),
            Categorical = Expand([.. columns.Categorical, .. codes]),
        };
        return DMatrix.FromArrow(table.Read(cursor.MoveNext), parts, options);
    }

    private static string[] AddSlots(RowTable table, DataViewRow row, DataViewSchema.Column column)
    {
        float[] values = new float[((VectorDataViewType)column.Type).Size];
        ValueGetter<VBuffer<float>> getter = row.GetGetter<VBuffer<float>>(column);
        VBuffer<float> vector = default;
        float ReadFirst()
        {
            getter(ref vector);
            column.CheckLength(vector.Length, row.Position);
            vector.CopyTo(values);
            return values[0];
        }

        string[] names = column.DistinctSlotNames() ?? [.. values.Select((_, slot) => $"{column.Name}.{slot}")];
        foreach (int slot in Enumerable.Range(0, names.Length))
        {
            table.Add(names[slot], slot == 0 ? ReadFirst : () => values[slot]);
        }

        return names;
    }

    private static string[]? AddKey(RowTable table, DataViewRow row, DataViewSchema.Column column)
    {
        Func<long?> read = row.KeyReader(column);
        string[]? names = KeyValues.Of(column)?.DistinctNames;
        if (names is null)
        {
            table.Add(column.Name, typeof(long), () => read());
        }
        else
        {
            table.Add(column.Name, typeof(string), () => read() is { } key ? names[key] : null);
        }

        return names;
    }

    private static void AddScalar(RowTable table, DataViewRow row, DataViewSchema.Column column, DataFrameColumn? frame)
    {
        if (column.Type is TextDataViewType)
        {
            Func<ReadOnlyMemory<char>> read = row.Reader<ReadOnlyMemory<char>>(column);
            table.Add(column.Name, typeof(string), () => read() is { IsEmpty: false } text ? text.ToString() : null);
        }
        else if (frame is not null)
        {
            // A frame's cursor would give zero for a null integer.
            table.Add(column.Name, frame.DataType, () => frame[row.Position]);
        }
        else if (column.Type.RawType == typeof(float))
        {
            table.Add(column.Name, row.Reader<float>(column));
        }
        else
        {
            table.Add(column.Name, column.Type.RawType, row.BoxingReader(column));
        }
    }
}
