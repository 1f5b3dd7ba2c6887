using Apache.Arrow;
using static System.FormattableString;

namespace Kindling.Spark.Tasks;

/// <summary>What the rows say of a task's features. With it, even a worker that has none can make a matrix.</summary>
/// <param name="Count">The number of features.</param>
/// <param name="IsPacked">Whether one column of arrays or vectors holds them all.</param>
/// <param name="Text">The positions of the features that are text.</param>
internal sealed record FeatureLayout(int Count, bool IsPacked, int[] Text)
{
    /// <summary>The layout of all the workers' rows.</summary>
    public static FeatureLayout Gather(Team team, IEnumerable<RecordBatch> rows, FeatureColumns features)
    {
        FeatureLayout own = rows.Select(batch => Of(batch, features)).FirstOrDefault(layout => layout.Count > 0)
            ?? new FeatureLayout(0, false, []);
        return team.Gather(own, TaskJson.Default.FeatureLayout).FirstOrDefault(layout => layout.Count > 0)
            ?? throw new DataValidationException("No row has any features.", column: features.Names[0]);
    }

    /// <summary>The layout of a batch. Its count is zero if its arrays or vectors are all null.</summary>
    public static FeatureLayout Of(RecordBatch batch, FeatureColumns features)
    {
        if (features.Names is [string name] && batch.HoldsVectors(name))
        {
            return new FeatureLayout(batch.Vectors(name).Width ?? 0, true, []);
        }

        HashSet<string> text =
        [
            .. batch.Schema.FieldsList.Where((_, index) => ArrowColumn.HoldsNames(batch.Column(index)))
                .Select(field => field.Name),
        ];
        int count = features.Names.Count;
        return new FeatureLayout(
            count, false, [.. Enumerable.Range(0, count).Where(index => text.Contains(features.Names[index]))]);
    }

    /// <summary>The features of a partition, which must outlast them. Those that do not fit are streamed.</summary>
    public DMatrix Read(Partition rows, FeatureColumns features, DMatrixOptions options) =>
        rows.RowCount == 0 ? Empty(features, options) : Read(
            rows,
            features,
            options,
            streamed: rows.IsSpooled || (IsPacked && rows.RowCount * Count * sizeof(float) > rows.Room));

    /// <summary>The features of one batch.</summary>
    public DMatrix Read(RecordBatch batch, FeatureColumns features, DMatrixOptions options) =>
        Read([batch], features, options, streamed: IsPacked && (long)batch.Length * Count > 1 << 24);

    private DMatrix Read(IEnumerable<RecordBatch> rows, FeatureColumns features, DMatrixOptions options, bool streamed)
    {
        options = options with { Missing = features.Missing };
        if (!IsPacked)
        {
            var columns = new ArrowColumns
            {
                Features = features.Names,
                Categorical = [.. features.Categorical.Select(index => features.Names[index])],
            };
            return streamed ? DMatrix.FromBatches(rows, columns, options) : DMatrix.FromArrow(rows, columns, options);
        }

        if (features.ElementNames is { } names && names.Count != Count)
        {
            throw new DataValidationException(
                Invariant($"A row has {Count} elements, but there are {names.Count} feature names."),
                column: features.Names[0]);
        }

        IEnumerable<DataBatch> batches =
            rows.SelectMany(batch => batch.Vectors(features.Names[0]).Features(Count, features.Missing));
        return DataLoader.Load(streamed ? batches : [.. batches], Describe(features, options), streamed);
    }

    private DMatrix Empty(FeatureColumns features, DMatrixOptions options) =>
        DMatrix.FromDense(default, 0, Count, default, Describe(features, options));

    private DMatrixOptions Describe(FeatureColumns features, DMatrixOptions options) => options with
    {
        FeatureNames = IsPacked ? features.ElementNames : features.Names,
        CategoricalFeatures = [.. Text.Union(features.Categorical)],
    };
}
