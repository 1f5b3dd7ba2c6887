using static System.FormattableString;

namespace Kindling;

/// <summary>Gathers <see cref="Targets"/> from batches and options, and checks their shapes.</summary>
internal sealed class TargetsBuilder
{
    private readonly Table<float> _labels = new("labels", isWide: true);
    private readonly List<double> _unroundedLabels = [];
    private readonly Table<float> _weights = new("weights", isWide: false);
    private readonly Table<float> _baseMargins = new("base margins", isWide: true);
    private readonly Table<long> _groupIds = new("group ids", isWide: false);

    public long RowCount { get; private set; }

    public void Add(DataBatch batch)
    {
        int rows = batch.Block.RowCount;
        _labels.Add(batch.Labels.Span, rows);
        _unroundedLabels.AddRange(batch.UnroundedLabels.Span);
        _weights.Add(batch.Weights.Span, rows);
        _baseMargins.Add(batch.BaseMargins.Span, rows);
        _groupIds.Add(batch.GroupIds.Span, rows);
        RowCount += rows;
    }

    /// <param name="options">Whatever the batches did not carry.</param>
    /// <param name="columns">The columns of a table that the batches' targets came from.</param>
    public Targets Build(DMatrixOptions options, TargetSchema columns)
    {
        long[] groupIds = _groupIds.Or(options.GroupIds.Span, RowCount);
        if (groupIds.Length > 0 && !options.GroupSizes.IsEmpty)
        {
            throw new DataValidationException("Query groups are given both as sizes and as ids.");
        }

        var targets = new Targets(
            RowCount,
            _labels.Or([], RowCount),
            _weights.Or(options.Weights.Span, RowCount),
            _baseMargins.Or(options.BaseMargins.Span, RowCount),
            groupIds.Length > 0 ? SizesOf(groupIds) : options.GroupSizes.ToArray());
        targets = targets with
        {
            Schema = Describe(targets, options, columns),
            UnroundedLabels = _unroundedLabels.Exists(Float32.Rounds) ? [.. _unroundedLabels] : [],
        };
        return options.GroupWeights.IsEmpty ? targets : WithGroupWeights(targets, options.GroupWeights);
    }

    private static TargetSchema Describe(Targets targets, DMatrixOptions options, TargetSchema columns)
    {
        static ColumnSchema[] OrNameless(ColumnSchema[] named, ColumnRole role, int width) =>
            named.Length > 0 ? named : [.. Enumerable.Repeat(TargetSchema.Column(role), width)];

        ColumnSchema[] labels = OrNameless(columns.Labels, ColumnRole.Label, targets.LabelWidth);
        if (options.LabelNames is [_, ..] names)
        {
            if (labels.Length > 0 && names.Count != labels.Length)
            {
                throw new DataValidationException(
                    Invariant($"There are {names.Count} label names, but {labels.Length} labels for each row."));
            }

            labels = [.. OrNameless(labels, ColumnRole.Label, names.Count)
                .Zip(NameIndex.Distinct(names, "label"), (label, name) => label with { Name = name })];
        }

        NameIndex.Distinct(columns.LabelNames ?? [], "label");
        return columns with
        {
            Labels = labels,
            Classes = options.ClassNames is null ? null : NameIndex.Distinct(options.ClassNames, "class"),
            BaseMargins = OrNameless(columns.BaseMargins, ColumnRole.BaseMargin, targets.BaseMarginWidth),
        };
    }

    private static Targets WithGroupWeights(Targets targets, ReadOnlyMemory<float> weights)
    {
        if (targets.Weights.Length > 0)
        {
            throw new DataValidationException("Weights are given both for rows and for query groups.");
        }

        if (weights.Length != targets.GroupSizes.Length)
        {
            throw new DataValidationException(
                Invariant($"There are {weights.Length} group weights for {targets.GroupSizes.Length} query groups."));
        }

        // Sizes that do not add up are left for the native library to describe.
        bool addUp = targets.GroupSizes.All(size => size > 0 && size <= targets.RowCount)
            && targets.GroupSizes.Sum() == targets.RowCount;
        return addUp
            ? targets with { Weights = Array.ConvertAll(targets.GroupOfEachRow(), group => weights.Span[(int)group]) }
            : targets;
    }

    private static long[] SizesOf(long[] ids)
    {
        List<long> sizes = [];
        HashSet<long> seen = [];
        for (int row = 0; row < ids.Length; row++)
        {
            if (row > 0 && ids[row] == ids[row - 1])
            {
                sizes[^1]++;
            }
            else
            {
                sizes.Add(seen.Add(ids[row]) ? 1 : throw new DataValidationException(
                    "The row's query has appeared before, but a query's rows must be adjacent.", row));
            }
        }

        return [.. sizes];
    }

    /// <summary>A row-major table that grows by batches, all of one width.</summary>
    private sealed class Table<T>(string name, bool isWide)
    {
        // The first batch is often the only one, and then its one copy is the result.
        private T[] _values = [];
        private int _count;
        private long? _width;

        public void Add(ReadOnlySpan<T> values, long rows)
        {
            long width = WidthOf(values, rows);
            if (rows > 0 && width != (_width ??= width))
            {
                throw new DataValidationException(
                    Invariant($"A batch has {width} {name} for each row, but earlier batches have {_width}."));
            }

            int count = checked(_count + values.Length);
            if (count > _values.Length)
            {
                Array.Resize(ref _values, (int)Math.Max(count, Math.Min(2L * _count, Array.MaxLength)));
            }

            values.CopyTo(_values.AsSpan(_count));
            _count = count;
        }

        /// <summary>What the batches gave, or else the values given for the whole data.</summary>
        public T[] Or(ReadOnlySpan<T> whole, long rows) => WidthOf(whole, rows) == 0 ? Trimmed()
            : _count == 0 ? whole.ToArray()
            : throw new DataValidationException($"The {name} are given both with the rows and in the options.");

        private T[] Trimmed() => _count == _values.Length ? _values : _values[.._count];

        private long WidthOf(ReadOnlySpan<T> values, long rows) => values.IsEmpty ? 0
            : rows > 0 && (isWide ? values.Length % rows == 0 : values.Length == rows) ? values.Length / rows
            : throw new DataValidationException(Invariant($"There are {values.Length} {name} for {rows} rows."));
    }
}
