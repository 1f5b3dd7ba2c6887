using Kindling.Data.Inference;
using Kindling.Data.LibSvm;
using Kindling.Models;

namespace Kindling.Data.Table;

/// <summary>The columns that a <see cref="MatrixRequest"/> has read, and the way from them to a matrix.</summary>
/// <param name="File">Where they came from.</param>
/// <param name="Table">The rows, or a worker's share of them.</param>
/// <param name="Parts">The part that each plays. The features are listed only if somebody chose them.</param>
/// <param name="Features">The columns of features. All those of a LIBSVM file are in one.</param>
/// <param name="Model">The features that they were read as, if a model or the training rows decided.</param>
internal sealed record FileRows(
    DataFile File, FileTable Table, ArrowColumns Parts, ColumnRequest[] Features, FeatureSchema? Model)
{
    private const int MostZerosInBlock = 1 << 20;

    /// <summary>The group of each row, if there are groups that are not queries.</summary>
    public long[] GroupIds { get; init; } = [];

    /// <summary>The time of each row, if a column was named for it.</summary>
    public double[] Times { get; init; } = [];

    private DMatrixOptions Options => new() { Describe = Describe };

    private IEnumerable<string> TargetNames => TargetSchema.Of(Parts).Columns.Select(column => column.Name!);

    public DMatrix ToMatrix()
    {
        if (File.IsSparse)
        {
            return new DMatrix(SparseFeatures(Options), ToTargets());
        }

        string[] columns = [.. Features.Select(feature => feature.Name), .. TargetNames];
        return DataLoader.Load(Table.AsModelSees(columns), Parts, Options, Table.IsSpooled);
    }

    /// <summary>All of the matrix but its features.</summary>
    public Targets ToTargets() => DataLoader.LoadTargets(Table.AsModelSees(TargetNames), Parts, Options);

    /// <summary>Where a row is, such as <c>train.csv, line 12, column 'age'</c>.</summary>
    public string PlaceOf(long? row, string? column) =>
        Phrases.InColumn(row is null ? File.Path : Table.PlaceOf(row.Value), column);

    /// <summary>Adds what the file showed of a column, beyond the numbers and names that the matrix gets.</summary>
    private ColumnSchema Describe(ColumnSchema column)
    {
        if (column.Name is null)
        {
            string[] words = [.. File.Options.Missing.Distinct().Order(StringComparer.Ordinal)];
            return column with
            {
                MissingValues = Sentinels.Of(words, ColumnType.Number, default),
                Notation = new ColumnNotation { MissingWords = words },
            };
        }

        TableColumn read = Table[column.Name];
        column = column with { Notation = read.Notation };
        return column.Role switch
        {
            ColumnRole.Feature => column with
            {
                Type = read.FoundType,
                MissingValues = Sentinels.Of(
                    read.Notation.MissingWords,
                    read.FoundType,
                    new Notation(read.Notation.DecimalComma ?? false, read.Notation.DayFirst ?? false)),
            },
            ColumnRole.Label when read.Categories is null => column with { Type = read.FoundType },
            _ => column,
        };
    }

    private FeatureSource SparseFeatures(DMatrixOptions options)
    {
        if (Features is not [{ Name: LibSvmFile.Features }] || Parts.Categorical.Count > 0)
        {
            throw Error($"the only features of a LIBSVM file are the numbers in '{LibSvmFile.Features}'.");
        }

        int width = Model?.Count ?? Table.SparseWidth;
        if (Table.SparseWidth > width)
        {
            CheckExtraFeatures(Model!);
        }

        // A model fills in the zeros that rows omit, a block at a time.
        int zeros = Model?.Details.Count(feature => feature.Value.TakesAbsentAsZero) ?? 0;
        int mostRows = Math.Max(1, MostZerosInBlock / Math.Max(1, zeros));
        IEnumerable<Block> blocks = Table.SparseBlocks(width).SelectMany(block => block.Split(mostRows));
        return new FeatureSource(Table.IsSpooled ? blocks : [.. blocks], FeatureSource.Declare(width, options))
        {
            Missing = float.NaN,
            IsStreamed = Table.IsSpooled,
            IsSparse = true,
            OmitsZeros = true,
            HasRemainders = Table.HasRemainders,
        };
    }

    // Sparse training rows may happen to lack the last features, but a table has all that there are.
    private void CheckExtraFeatures(FeatureSchema model)
    {
        string last = Phrases.Number(model.Count - 1);
        bool hasFirst = model.Names is not null
            || model.DetailsOf(0) is { TakesAbsentAsZero: true } or { Profile.Count: > 0 };
        if (hasFirst && !Table.HasFirstFeature && Table.SparseWidth == model.Count + 1)
        {
            throw Error(
                $"its indices seem to count from 1, but the model's features are 0 to {last}; subtract 1 from each.");
        }

        if (model.Names is not null)
        {
            throw Error(
                $"it has the index {Phrases.Number(Table.SparseWidth - 1)}, but the model's features are 0 to {last}.");
        }

        File.Options.Warn(
            File.Path,
            null,
            $"the model has no features from index {Phrases.Number(model.Count)} up, so they are left out.");
    }

    private DataFileException Error(string cause) => new(File.Path, null, null, cause);
}
