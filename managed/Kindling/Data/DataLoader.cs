using Apache.Arrow;
using Kindling.Data;
using static System.FormattableString;

namespace Kindling;

/// <summary>Makes the first pass over a source, which counts its rows and gathers their targets.</summary>
internal static class DataLoader
{
    public static DMatrix Load(IEnumerable<DataBatch> batches, DMatrixOptions? options, bool streamed)
    {
        ArgumentNullException.ThrowIfNull(batches);
        options ??= new DMatrixOptions();
        var builder = new TargetsBuilder();
        int? columns = null;
        bool sparse = true;
        bool hasRemainders = false;
        foreach (DataBatch batch in batches)
        {
            if (batch.Block.ColumnCount != (columns ??= batch.Block.ColumnCount))
            {
                throw new DataValidationException(
                    Invariant($"A batch has {batch.Block.ColumnCount} columns, but earlier batches have {columns}."),
                    builder.RowCount);
            }

            sparse &= batch.Block is SparseBlock;
            hasRemainders |= !batch.Block.Remainders.IsEmpty;
            (batch.Block as SparseBlock)?.CheckStructure(builder.RowCount);
            builder.Add(batch);
        }

        var features = new FeatureSource(
            batches.Select(batch => batch.Block), FeatureSource.Declare(columns ?? throw NoBatches(), options))
        {
            Missing = options.Missing,
            IsStreamed = streamed,
            IsSparse = sparse,
            HasRemainders = hasRemainders,
        };
        Targets targets = builder.Build(options, TargetSchema.None);
        targets.CheckClasses();
        return new DMatrix(features, targets);
    }

    public static DMatrix Load(
        IEnumerable<RecordBatch> batches, ArrowColumns? columns, DMatrixOptions? options, bool streamed)
    {
        ArgumentNullException.ThrowIfNull(batches);
        columns ??= new ArrowColumns();
        options ??= new DMatrixOptions();
        if (options is not { FeatureNames: null, CategoricalFeatures: [], CategoryNames: null })
        {
            throw new ArgumentException(
                $"Arrow data names its own features and categories. Choose among them with {nameof(ArrowColumns)}.",
                nameof(options));
        }

        batches = streamed ? batches : [.. batches];
        List<Block> kept = [];
        (ArrowTable table, Targets targets) = Scan(batches, columns, options, streamed ? null : kept);
        var features = new FeatureSource(streamed ? batches.Select(table.ReadFeatures) : kept, table.Features)
        {
            Missing = options.Missing,
            IsStreamed = streamed,
            Table = new TableSource(batches, options)
            {
                HasListedFeatures = columns.Features is not null,
                Candidates = table.Candidates,
                SpareColumns = table.SpareColumns,
                UnreadColumns = columns.Unread,
            },
        };
        return new DMatrix(features, targets);
    }

    /// <summary>The targets alone, of rows whose features are elsewhere.</summary>
    public static Targets LoadTargets(IEnumerable<RecordBatch> batches, ArrowColumns columns, DMatrixOptions options) =>
        Scan(batches, columns with { Features = [] }, options, kept: null).Targets;

    private static (ArrowTable Table, Targets Targets) Scan(
        IEnumerable<RecordBatch> batches, ArrowColumns columns, DMatrixOptions options, List<Block>? kept)
    {
        var builder = new TargetsBuilder();
        ArrowTable? table = null;
        foreach (RecordBatch batch in batches)
        {
            DataBatch rows = (table ??= new ArrowTable(batch, columns, options)).Read(batch, builder.RowCount);
            builder.Add(rows);
            kept?.Add(rows.Block);
        }

        if (table is null)
        {
            throw NoBatches();
        }

        Targets targets = builder.Build(options, table.Targets) with { IsFromTable = true };
        if (table.HasTextLabels)
        {
            string[] classes = targets.ClassNames ?? LabelEncoder.Order(table.Classes);
            targets = LabelEncoder.Encode(targets.Naming(table.Classes), classes) with
            {
                HasTextLabels = options.ClassNames is null,
            };
        }
        else if (table.Targets.Labels is [{ Type: ColumnType.Boolean }])
        {
            targets = targets.Naming(targets.ClassNames ?? ["false", "true"]);
        }

        targets.CheckClasses();
        return (table, targets);
    }

    private static DataValidationException NoBatches() => new("There are no batches, so the columns are unknown.");
}
