using System.Runtime.InteropServices;

namespace Kindling;

/// <summary>
/// Finds the rows that are copies of one another. A model that has seen one has seen them all, so they must share a
/// fold. In a table of a few coarse columns, rows are also equal by chance, as new rows will be, and those must not.
/// </summary>
/// <remarks>
/// <para>A row's twins are the other rows with the same features and labels. The steps are:</para>
/// <list type="number">
/// <item>Hash the rows. Most tables have no twins, and are done.</item>
/// <item>If equal features often come with other labels, they repeat by chance. Only a label that is nearly all
/// distinct can then show a copy.</item>
/// <item>Expect as many twins of each row as independent columns would give it, from its values' shares.</item>
/// <item>Twins are copies if chance all but rules them out, or if they are few and the whole table has several times
/// as many as were expected.</item>
/// </list>
/// </remarks>
internal sealed class Copies
{
    private const double RuledOut = 0.001;
    private const double Surplus = 4;
    private const int FewCopies = 10;

    // A row that makes up more of the table is a common case, and would fill much of a fold.
    private const double MostShare = 0.1;
    private const int FewestCommon = 4;

    private const double MostConflictingShare = 0.1;

    private readonly FeatureSource _features;
    private readonly Targets _targets;
    private readonly bool[] _columns;
    private readonly CancellationToken _cancellation;
    private readonly NameIndex _names = new();

    private Copies(DMatrix data, ModelSchema schema, CancellationToken cancellation)
    {
        _features = data.Features.Subset(data.Features.Blocks.Select(NumberNames));
        (_targets, _columns, _cancellation) = (data.Targets, SchemaColumns.Flag(schema, data.Features), cancellation);
    }

    private int RowCount => Predictor.ArrayLength(_targets.RowCount);

    /// <summary>For each row, the first of its copies, which is itself if it has none.</summary>
    public static int[] Find(DMatrix data, ModelSchema schema, CancellationToken cancellation) =>
        new Copies(data, schema, cancellation).Find();

    private static ulong Hash(int column, double value) =>
        Mixing.Mix(Mixing.Mix((ulong)column) + (ulong)BitConverter.DoubleToInt64Bits(value + 0.0));

    private static int[] FirstWithSame(IEnumerable<ulong> hashes)
    {
        Dictionary<ulong, int> firsts = [];
        return [.. hashes.Select((hash, row) => firsts.TryAdd(hash, row) ? row : firsts[hash])];
    }

    /// <summary>For each first row, how many rows name it.</summary>
    private static int[] Sizes(int[] firsts)
    {
        int[] sizes = new int[firsts.Length];
        Array.ForEach(firsts, first => sizes[first]++);
        return sizes;
    }

    private int[] Find()
    {
        int[] rows = [.. Enumerable.Range(0, RowCount)];
        ulong[] features = new ulong[RowCount];
        Scan(_columns, (row, column, value) => features[row] += Hash(column, value));
        int[] twins = FirstWithSame(rows.Select(row => features[row] + HashLabels(row)));
        int[] sizes = Sizes(twins);
        int distinctRows = sizes.Count(size => size > 0);
        if (distinctRows == RowCount)
        {
            return rows;
        }

        int[] alike = FirstWithSame(features);
        int repeated = Sizes(alike).Count(size => size > 1);
        int conflicting = rows.Where(row => twins[row] != alike[row]).Select(row => alike[row]).Distinct().Count();
        double labelShare = 1;
        if (conflicting > MostConflictingShare * repeated)
        {
            int distinctLabels = rows.Select(HashLabels).Distinct().Count();
            if (2 * distinctLabels < distinctRows)
            {
                return rows;
            }

            labelShare = 1.0 / distinctLabels;
        }

        int[] equals = Array.ConvertAll(twins, first => sizes[first]);
        double[] expected = ExpectTwins(equals, alike.Distinct().Count(), labelShare);
        int[] unlikely = Array.FindAll(rows, row => expected[row] < 1);
        bool hasSurplus = unlikely.Sum(row => equals[row] - 1L) > Surplus * unlikely.Sum(row => expected[row]);

        bool IsCommon(int row) => equals[row] >= FewestCommon && equals[row] > MostShare * RowCount;
        bool IsInSurplus(int row) => hasSurplus && equals[row] - 1 > expected[row] && equals[row] <= FewCopies;
        bool IsCopied(int row) => !IsCommon(row) && (expected[row] < RuledOut || IsInSurplus(row));
        return Array.ConvertAll(rows, row => IsCopied(twins[row]) ? twins[row] : row);
    }

    /// <param name="equals">For each row, itself and its twins.</param>
    /// <param name="distinctFeatures">The rows that differ in their features.</param>
    /// <param name="labelShare">The chance that rows with equal features have equal labels.</param>
    private double[] ExpectTwins(int[] equals, int distinctFeatures, double labelShare)
    {
        var counts = new ValueCounts?[_columns.Length];
        Scan(_columns, (row, column, value) => (counts[column] ??= new ValueCounts()).Add(row, value));

        // Columns that part the rows alike, as a name and its code do, count once, by the most regular of them.
        bool[] telling = new bool[_columns.Length];
        foreach (int column in Enumerable.Range(0, counts.Length)
            .Where(column => counts[column] is not null)
            .OrderBy(column => counts[column]!.IsMeasurement && !_features.Declared.IsCategorical(column))
            .DistinctBy(column => counts[column]!.Partition))
        {
            telling[column] = true;
        }

        double[] expected = [.. Enumerable.Repeat((RowCount - 1) * labelShare, RowCount)];
        Scan(telling, (row, column, value) =>
        {
            ValueCounts values = counts[column]!;
            bool isCategorical = _features.Declared.IsCategorical(column);
            expected[row] *= values.Identifies(value, equals[row], distinctFeatures, isCategorical)
                ? 0
                : values.ChanceOf(value, equals[row], RowCount);
        });
        return expected;
    }

    private void Scan(bool[] columns, CellReader read) =>
        ColumnScan.Run(_features, _targets, columns, read, _cancellation);

    private ulong HashLabels(int row)
    {
        ulong hash = 0;
        for (int label = 0, width = _targets.LabelWidth; label < width; label++)
        {
            hash += Hash(~label, _targets.Labels[(row * width) + label]);
        }

        return hash;
    }

    // Each block numbers its names in its own way.
    private Block NumberNames(Block block) => block is not ColumnBlock table ? block : new ColumnBlock(
        table.RowCount,
        table.ColumnCount,
        index => table[index] is { Names: not null } named
            ? Column.Compute(named.Length, row => named.NameAt(row) is { } name ? _names.Add(name) : double.NaN)
            : table[index]);

    /// <summary>How many rows have each of a column's first distinct values. Any later one counts as rare.</summary>
    private sealed class ValueCounts
    {
        private const int MostValues = 1024;
        private const int FewestIdentifying = 10;

        // Evenly spaced values, with some gaps, are the levels of a coarse column.
        private const int MostPlacesPerLevel = 4;

        // The zeros of a one-hot field follow from its one, and are no evidence of their own.
        private const double UsualShare = 0.6;

        private readonly Dictionary<double, (long FirstRow, int Count)> _values = [];
        private bool? _isMeasurement;

        /// <summary>A hash of which rows have the same value.</summary>
        public ulong Partition { get; private set; }

        /// <summary>Whether its values fill little of the finest grid that they lie on.</summary>
        public bool IsMeasurement => _isMeasurement ??= _values.Keys.Order().ToArray() is [var low, .., var high] all
            && high - low > MostPlacesPerLevel * all.Length * all.Zip(all[1..], (one, next) => next - one).Min();

        public void Add(long row, double value)
        {
            if (_values.Count < MostValues || _values.ContainsKey(value))
            {
                ref var entry = ref CollectionsMarshal.GetValueRefOrAddDefault(_values, value, out bool isKnown);
                entry = (isKnown ? entry.FirstRow : row, entry.Count + 1);
                Partition += Hash((int)row, entry.FirstRow);
            }
        }

        /// <summary>The chance that another row has a value, which so many equal rows have.</summary>
        public double ChanceOf(double value, int equals, int rows) =>
            (double)CountOf(value, equals) / rows is var share && share > UsualShare ? 1 : share;

        /// <summary>
        /// Whether only these equal rows have the value, in a column that tells most rows apart. Many rows to each of
        /// a few regular levels are rather a coarse column, on which the others depend.
        /// </summary>
        public bool Identifies(double value, int equals, int distinctRows, bool isCategorical)
        {
            int levels = _values.Count;
            bool tellsRowsApart = levels == MostValues || (levels >= FewestIdentifying && 2 * levels >= distinctRows);
            double mostCopies = IsMeasurement && !isCategorical ? levels : Math.Sqrt(levels);
            return tellsRowsApart && equals <= mostCopies && CountOf(value, equals) == equals;
        }

        private int CountOf(double value, int equals) =>
            _values.TryGetValue(value, out var entry) ? entry.Count : equals;
    }
}
