using Apache.Arrow;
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
        foreach (DataBatch batch in batches)
        {
            if (batch.Block.ColumnCount != (columns ??= batch.Block.ColumnCount))
            {
                throw new DataValidationException(
                    Invariant($"A batch has {batch.Block.ColumnCount} columns, but earlier batches have {columns}."),
                    builder.RowCount);
            }

            sparse &= batch.Block is SparseBlock;
            (batch.Block as SparseBlock)?.CheckStructure(builder.RowCount);
            builder.Add(batch);
        }

        var features = new FeatureSource(
            batches.Select(batch => batch.Block), FeatureSource.Declare(columns ?? throw NoBatches(), options))
        {
            Missing = options.Missing,
            IsStreamed = streamed,
            IsSparse = sparse,
        };
        Targets targets = builder.Build(options);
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

        List<Block> kept = [];
        (ArrowTable table, Targets targets) = Scan(batches, columns, options, streamed ? null : kept);
        var features = new FeatureSource(
            streamed ? batches.Select(table.ReadFeatures) : kept, table.Features, table.IntegerNames, targets.Weights)
        {
            Missing = options.Missing,
            IsStreamed = streamed,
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
            DataBatch rows = (table ??= new ArrowTable(batch, columns)).Read(batch, builder.RowCount);
            builder.Add(rows);
            kept?.Add(rows.Block);
        }

        if (table is null)
        {
            throw NoBatches();
        }

        Targets targets = builder.Build(options with { LabelNames = options.LabelNames ?? columns.Labels });
        if (table.HasTextLabels)
        {
            targets = (targets with { ClassNames = table.Classes })
                .WithClasses(targets.ClassNames ?? [.. table.Classes.Order(StringComparer.Ordinal)]);
        }

        targets.CheckClasses();
        return (table, targets);
    }

    private static DataValidationException NoBatches() => new("There are no batches, so the columns are unknown.");
}
