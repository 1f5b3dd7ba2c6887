using Apache.Arrow;
using Kindling.Data;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling.Spark.Tasks;

/// <summary>What the rows say of a task's features. With it, even a worker that has none can make a matrix.</summary>
/// <param name="Count">The number of features.</param>
/// <param name="IsPacked">Whether one column of arrays or vectors holds them all.</param>
/// <param name="Text">The positions of the features that are text.</param>
internal sealed record FeatureLayout(int Count, bool IsPacked, int[] Text)
{
    private const int MostNumbersHeld = 1 << 24;

    /// <summary>The layout of all the workers' rows.</summary>
    public static FeatureLayout Gather(WorkerGroup workers, IEnumerable<RecordBatch> rows, FeatureColumns features)
    {
        FeatureLayout own = rows.Select(batch => Of(batch, features)).FirstOrDefault(layout => layout.Count > 0)
            ?? new FeatureLayout(0, false, []);
        return workers.Gather(own, TaskJson.Default.FeatureLayout).FirstOrDefault(layout => layout.Count > 0)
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

    /// <summary>A partition, which must outlast its matrix. Features that do not fit in memory are streamed.</summary>
    /// <param name="rows">The rows, whose first columns are the features.</param>
    /// <param name="features">Where those are.</param>
    /// <param name="targets">All else that the rows have.</param>
    /// <param name="model">The model that will read them, if there is one yet.</param>
    public DMatrix Read(Partition rows, FeatureColumns features, Targets targets, FeatureSchema? model = null)
    {
        if (rows.RowCount == 0)
        {
            return DMatrix.FromDense(default, 0, Count, default, ArrayOptions(features));
        }

        bool streamed = rows.IsSpooled || (IsPacked && rows.RowCount * Count * sizeof(double) > rows.Room);
        return Read(rows, features, targets, model, streamed);
    }

    /// <summary>The same of one batch.</summary>
    public DMatrix Read(RecordBatch batch, FeatureColumns features, Targets targets, FeatureSchema? model = null) =>
        Read([batch], features, targets, model, streamed: IsPacked && (long)batch.Length * Count > MostNumbersHeld);

    private static DMatrix ReadTable(IEnumerable<RecordBatch> rows, FeatureColumns features, bool streamed)
    {
        var columns = new ArrowColumns
        {
            Features = features.AreDefault ? null : features.Names,
            Categorical = [.. features.Categorical.Select(index => features.Names[index])],
        };
        var options = new DMatrixOptions
        {
            Missing = features.Missing,
            Describe = column =>
                features.Untyped.Contains(column.Name) ? column with { Type = ColumnType.Inferred } : column,
        };
        return DataLoader.Load(rows.Select(batch => batch.Named(features.Names)), columns, options, streamed);
    }

    private DMatrix Read(
        IEnumerable<RecordBatch> rows, FeatureColumns features, Targets targets, FeatureSchema? model, bool streamed)
    {
        using DMatrix unlabelled = IsPacked
            ? ReadArrays(rows, features, model, streamed)
            : ReadTable(rows, features, streamed);
        return new DMatrix(unlabelled.Features, targets);
    }

    private DMatrix ReadArrays(
        IEnumerable<RecordBatch> rows, FeatureColumns features, FeatureSchema? model, bool streamed)
    {
        if (features.ElementNames is { } names && names.Count != Count)
        {
            throw new DataValidationException(
                Invariant($"A row has {Count} elements, but there are {names.Count} feature names."),
                column: features.Names[0]);
        }

        var reader = new VectorFeatures(features, Count, model);
        IEnumerable<DataBatch> batches = rows.SelectMany(batch => reader.Read(batch.Vectors(features.Names[0])));
        return DataLoader.Load(streamed ? batches : [.. batches], ArrayOptions(features), streamed);
    }

    private DMatrixOptions ArrayOptions(FeatureColumns features) => new()
    {
        Missing = features.Missing,
        FeatureNames = IsPacked ? ElementNames(features) : features.Names,
        CategoricalFeatures = [.. Text.Union(features.Categorical)],
    };

    private IReadOnlyList<string>? ElementNames(FeatureColumns features) =>
        features.ElementNames ?? (features.NamesElements ? ArrowVectors.ElementNames(features.Names[0], Count) : null);
}
