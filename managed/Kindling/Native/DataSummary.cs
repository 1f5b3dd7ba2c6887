using Kindling.Interop;

namespace Kindling;

/// <summary>The values of one column, in rows of positive weight. A row counts once, whatever its weight.</summary>
/// <param name="Count">The values that are present.</param>
/// <param name="Minimum">NaN if none is present.</param>
/// <param name="Maximum">NaN if none is present. Only a survival time's upper bound can be infinite.</param>
/// <param name="Quartiles">Three exact order statistics. Empty for a categorical feature, or without values.</param>
/// <param name="Commonest">
/// Up to 8 codes, by falling count and then by code: of a categorical feature, or of labels that are all classes.
/// </param>
internal sealed record ColumnSummary(
    long Count, float Minimum, float Maximum, float[] Quartiles, (int Code, long Count)[] Commonest);

/// <summary>
/// What all workers' training rows of positive weight hold. It has the same bits for any threads, workers, device,
/// layout and order of the rows.
/// </summary>
internal sealed class DataSummary(in KindlingDataSummary summary)
{
    private readonly Columns _features = new(summary.Features);
    private readonly Columns _labels = new(summary.Labels);
    private readonly Columns _weights = new(summary.Weights);
    private readonly Columns _baseMargins = new(summary.BaseMargins);

    public long RowCount { get; } = summary.RowCount;

    /// <summary>32 hex digits: a checksum of the features, labels, weights, base margins and queries.</summary>
    public string Digest { get; } = FormattableString.Invariant($"{summary.DigestHigh:x16}{summary.DigestLow:x16}");

    public int LabelCount => _labels.Count;

    /// <summary>Null if the data has no weights.</summary>
    public ColumnSummary? Weight => _weights.Count == 0 ? null : _weights[0];

    public ColumnSummary Feature(int feature) => _features[feature];

    public long PresentCount(int feature) => _features.CountOf(feature);

    public ColumnSummary Label(int index) => _labels[index];

    /// <summary>Null if the data has no base margins.</summary>
    public ColumnSummary? BaseMargin(int index) => _baseMargins.Count == 0 ? null : _baseMargins[index];

    /// <summary>Flat copies, so that a feature costs no object until it is asked for.</summary>
    private sealed unsafe class Columns(in KindlingColumnSummaries native)
    {
        private readonly KindlingColumnSummary[] _columns = Copy(native.Columns, native.ColumnCount);
        private readonly KindlingCodeCount[] _commonest = Copy(native.Commonest, native.CommonestCount);

        public int Count => _columns.Length;

        public ColumnSummary this[int index]
        {
            get
            {
                KindlingColumnSummary column = _columns[index];
                float[] quartiles =
                    float.IsNaN(column.Median) ? [] : [column.LowerQuartile, column.Median, column.UpperQuartile];
                var commonest = new ArraySegment<KindlingCodeCount>(
                    _commonest, (int)column.FirstCommonest, column.CommonestCount);
                return new ColumnSummary(
                    column.Count,
                    column.Minimum,
                    column.Maximum,
                    quartiles,
                    commonest.Count == 0 ? [] : [.. commonest.Select(entry => (entry.Code, entry.Count))]);
            }
        }

        public long CountOf(int index) => _columns[index].Count;

        private static T[] Copy<T>(T* values, long count)
            where T : unmanaged => new ReadOnlySpan<T>(values, checked((int)count)).ToArray();
    }
}
