using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>The features of a <see cref="DMatrix"/>, which can be read any number of times.</summary>
internal sealed record FeatureSource
{
    private readonly Func<CancellationToken, ColumnSurvey> _survey;

    /// <param name="blocks">The rows.</param>
    /// <param name="declared">What is known without reading them.</param>
    /// <param name="integerNames">For Arrow data, the features whose category names are integers.</param>
    /// <param name="weights">For Arrow data, the weight of each row, if it has any.</param>
    public FeatureSource(
        IEnumerable<Block> blocks, FeatureSchema declared, bool[]? integerNames = null, float[]? weights = null)
    {
        (Blocks, Declared) = (blocks, declared);

        // Copies of this record share the result. Threads that race for it make equal ones.
        ColumnSurvey? survey = integerNames is null ? new ColumnSurvey(declared, []) : null;
        _survey = cancellation =>
            survey ??= ColumnSurvey.Make(blocks, declared, integerNames!, weights ?? [], cancellation);
    }

    /// <summary>A subset of the rows keeps the whole's categories, by replacing only this.</summary>
    public IEnumerable<Block> Blocks { get; init; }

    public FeatureSchema Declared { get; }

    public required float Missing { get; init; }

    public required bool IsStreamed { get; init; }

    public bool IsSparse { get; init; }

    /// <summary>The features of a model trained on this data. For Arrow data, the first use reads it.</summary>
    public FeatureSchema Schema => Survey(CancellationToken.None).Schema;

    /// <summary>The columns with whole numbers that float32 cannot hold.</summary>
    public string[] RoundedColumns => Survey(CancellationToken.None).RoundedColumns;

    /// <summary>The features of dense or CSR data.</summary>
    public static FeatureSchema Declare(int count, DMatrixOptions options)
    {
        if (options.FeatureNames is { } names && names.Count != count)
        {
            throw new DataValidationException(Invariant($"There are {names.Count} feature names for {count} columns."));
        }

        int[] marked = [.. options.CategoricalFeatures, .. options.CategoryNames?.Keys ?? []];
        bool[]? categorical = marked.Length == 0 ? null : new bool[count];
        CategoryNames?[]? categories = options.CategoryNames is { Count: > 0 } ? new CategoryNames?[count] : null;
        foreach (int feature in marked)
        {
            if (feature < 0 || feature >= count)
            {
                throw new DataValidationException(
                    Invariant($"The categorical feature {feature} is outside the {count} columns."));
            }

            categorical![feature] = true;
            if (options.CategoryNames?.GetValueOrDefault(feature) is { } values)
            {
                categories![feature] = new CategoryNames.Text(NameIndex.Distinct(values, "category"));
            }
        }

        return new FeatureSchema
        {
            Count = count,
            Names = options.FeatureNames is null ? null : NameIndex.Distinct(options.FeatureNames, "feature"),
            Categorical = categorical,
            Categories = categories,
        };
    }

    /// <summary>Reads Arrow data for its categories and rounded columns, unless an earlier call has.</summary>
    public ColumnSurvey Survey(CancellationToken cancellation) => _survey(cancellation);

    /// <summary>Each block, with the place of its first row.</summary>
    public IEnumerable<(Block Block, long FirstRow)> Read(long rowCount)
    {
        long firstRow = 0;
        foreach (Block block in Blocks)
        {
            if (block.ColumnCount != Declared.Count || block.RowCount > rowCount - firstRow)
            {
                throw Changed();
            }

            if (IsStreamed)
            {
                (block as SparseBlock)?.CheckStructure(firstRow);
            }

            yield return (block, firstRow);
            firstRow += block.RowCount;
        }

        if (firstRow != rowCount)
        {
            throw Changed();
        }

        DataValidationException Changed() => new(Invariant(
            $"Each pass must give the same rows, but only the first gave {rowCount} of {Declared.Count} features."));
    }
}
