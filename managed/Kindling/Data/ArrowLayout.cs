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

    private readonly Places _first;
    private readonly Dictionary<string, int> _widths = [];
    private readonly Dictionary<string, (string Vector, int Index)> _elements = [];

    public ArrowLayout(RecordBatch first, ArrowColumns parts)
    {
        _first = new Places(first.Schema);
        foreach ((string name, int place) in _first.ByName.Where(column => !parts.PlaysOtherPart(column.Key)))
        {
            IArrowArray array = first.Column(place);
            if (ArrowVectors.Holds(array.Data.DataType)
                && new ArrowVectors(array, name).Width is > 0 and <= MostElements and int width
                && ArrowVectors.ElementNames(name, width) is var elements && !elements.Any(_first.ByName.ContainsKey))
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

    // Batches usually share a schema, and then need only one index of what may be 100,000 names.
    private Places PlacesIn(RecordBatch batch) =>
        ReferenceEquals(batch.Schema, _first.Schema) ? _first : new Places(batch.Schema);

    /// <summary>The columns of one batch.</summary>
    public sealed class Columns(ArrowLayout layout, RecordBatch batch)
    {
        private readonly Places _places = layout.PlacesIn(batch);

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

        private int Find(string name) =>
            !_places.ByName.TryGetValue(name, out int place) ? throw Error("The data has no column of this name.", name)
            : _places.Repeated.Contains(name) ? throw Error("The data has several columns of this name.", name)
            : batch.Column(place).Length != batch.Length ? throw Error("Its length is not that of its batch.", name)
            : place;

        private static DataValidationException Error(string reason, string name) => new(reason, column: name);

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

    /// <summary>The first column of each name, and the names that several have.</summary>
    private sealed class Places
    {
        public Places(Schema schema)
        {
            (Schema, ByName) = (schema, new(schema.FieldsList.Count));
            for (int place = 0; place < schema.FieldsList.Count; place++)
            {
                if (schema.FieldsList[place].Name is var name && !ByName.TryAdd(name, place))
                {
                    Repeated.Add(name);
                }
            }
        }

        public Schema Schema { get; }

        public Dictionary<string, int> ByName { get; }

        public HashSet<string> Repeated { get; } = [];
    }
}
