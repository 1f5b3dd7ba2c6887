using System.Collections.Concurrent;
using Apache.Arrow;
using Kindling.Data;

namespace Kindling;

/// <summary>
/// Finds the columns of record batches, by exact name. As in a file, an array or a vector NAME is spread into NAME_0,
/// NAME_1 and so on. The first batch decides how many those are.
/// </summary>
internal sealed class ArrowLayout
{
    // A wider vector is a sparse one, which would be too large with all its zeros.
    private const int MostElements = 250_000;

    private readonly Dictionary<string, int> _widths = [];
    private readonly Dictionary<string, (string Vector, int Index)> _elements = [];

    public ArrowLayout(RecordBatch first, ArrowColumns parts)
    {
        ILookup<string, int> places = PlacesIn(first);
        foreach (string name in places.Select(alike => alike.Key).Where(name => !parts.PlaysOtherPart(name)))
        {
            IArrowArray array = first.Column(places[name].First());
            if (ArrowVectors.Holds(array.Data.DataType)
                && new ArrowVectors(array, name).Width is > 0 and <= MostElements and int width
                && ArrowVectors.ElementNames(name, width) is var elements && !elements.Any(places.Contains))
            {
                _widths[name] = width;
                for (int index = 0; index < width; index++)
                {
                    _elements[elements[index]] = (name, index);
                }
            }
        }
    }

    /// <summary>The elements of a vector, or else the column itself.</summary>
    public string[] NamesIn(string column) =>
        _widths.TryGetValue(column, out int width) ? ArrowVectors.ElementNames(column, width) : [column];

    public Columns ColumnsOf(RecordBatch batch) => new(this, batch);

    private static ILookup<string, int> PlacesIn(RecordBatch batch) => Enumerable.Range(0, batch.ColumnCount)
        .ToLookup(index => batch.Schema.GetFieldByIndex(index).Name, StringComparer.Ordinal);

    /// <summary>The columns of one batch.</summary>
    public sealed class Columns(ArrowLayout layout, RecordBatch batch)
    {
        private readonly ILookup<string, int> _places = PlacesIn(batch);

        // Each is read when it is first needed, so one that no model uses may have rows of any length.
        private readonly ConcurrentDictionary<string, Column[]> _vectors = [];

        public (bool HoldsNames, ColumnType Type) KindOf(string name) => layout._elements.ContainsKey(name)
            ? (false, ColumnType.Number)
            : (ArrowColumn.HoldsNames(ArrayOf(name)), ArrowColumn.TypeOf(ArrayOf(name)));

        /// <summary>Whether it is of Arrow's null type, which suits any feature.</summary>
        public bool HasNoType(string name) => ArrayOf(name) is NullArray;

        public Column View(string name) => layout._elements.TryGetValue(name, out (string Vector, int Index) element)
            ? _vectors.GetOrAdd(element.Vector, Spread)[element.Index]
            : ArrowColumn.View(ArrayOf(name), name, batch.Schema.GetFieldByIndex(Find(name)));

        private int Find(string name) => _places[name].ToArray() switch
        {
            [] => throw new DataValidationException("The data has no column of this name.", column: name),
            [int place] when batch.Column(place).Length == batch.Length => place,
            [_] => throw new DataValidationException("Its length is not that of its batch.", column: name),
            _ => throw new DataValidationException("The data has several columns of this name.", column: name),
        };

        private Column[] Spread(string name)
        {
            (var vectors, int width) = (new ArrowVectors(ArrayOf(name), name), layout._widths[name]);
            double[][] rows = new double[batch.Length][];
            for (int row = 0; row < rows.Length; row++)
            {
                vectors.Read<double>(row, rows[row] = new double[width]);
            }

            Column Element(int index) => Column.Compute(rows.Length, row => rows[row][index]);
            return [.. Enumerable.Range(0, width).Select(Element)];
        }

        private IArrowArray ArrayOf(string name) => batch.Column(Find(name));
    }
}
