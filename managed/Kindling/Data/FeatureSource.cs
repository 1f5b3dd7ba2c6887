using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>The features of a <see cref="DMatrix"/>, which can be read any number of times.</summary>
internal sealed record FeatureSource
{
    /// <param name="blocks">The rows.</param>
    /// <param name="declared">What is known without reading them.</param>
    public FeatureSource(IEnumerable<Block> blocks, FeatureSchema declared) =>
        (Blocks, Declared) = (blocks, declared);

    public IEnumerable<Block> Blocks { get; private init; }

    public FeatureSchema Declared { get; }

    public required float Missing { get; init; }

    public required bool IsStreamed { get; init; }

    public bool IsSparse { get; init; }

    /// <summary>Whether it is LIBSVM, in which an absent entry may stand for zero as well as for a gap.</summary>
    public bool OmitsZeros { get; init; }

    /// <summary>Whether some block of arrays has <see cref="Block.Remainders"/>.</summary>
    public bool HasRemainders { get; init; }

    /// <summary>Null for dense or sparse arrays.</summary>
    public TableSource? Table { get; init; }

    /// <summary>Whether the columns may be taken by position, for a model that has no names.</summary>
    public bool IsInChosenOrder => Table?.HasListedFeatures ?? true;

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
            UsualDetails = options.UsualFeature,
        };
    }

    /// <summary>Some of the rows, with all the targets that they will get.</summary>
    public FeatureSource Subset(IEnumerable<Block> blocks) =>
        this with { Blocks = blocks, Table = Table is null ? null : Table with { SpareColumns = [] } };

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
