using System.Runtime.CompilerServices;
using Kindling.Interop;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>All that rows have but their features. An array is empty where they have none of it.</summary>
internal sealed record Targets(long RowCount, float[] Labels, float[] Weights, float[] BaseMargins, long[] GroupSizes)
{
    /// <summary>Row-major. To replace them drops the <see cref="UnroundedLabels"/>.</summary>
    public float[] Labels { get; init => (field, UnroundedLabels) = (value, []); } = Labels;

    /// <summary>The labels as their source has them; empty if float32 holds them all.</summary>
    public double[] UnroundedLabels { get; init; } = [];

    /// <summary>The columns that they came from, and what the labels index.</summary>
    public TargetSchema Schema { get; init; } = TargetSchema.None;

    /// <summary>Whether labels that are numbers are a table's values, and not the class numbers of an array.</summary>
    public bool IsFromTable { get; init; }

    /// <summary>Whether the labels were text, and nobody said in which order its classes come.</summary>
    public bool HasTextLabels { get; init; }

    public string[]? ClassNames => Schema.Classes;

    public int LabelWidth => Width(Labels);

    public int BaseMarginWidth => Width(BaseMargins);

    public bool HasWeight(long row) => row >= Weights.Length || Weights[row] != 0;

    public double UnroundedLabel(int index) => UnroundedLabels.Length > 0 ? UnroundedLabels[index] : Labels[index];

    /// <summary>Whether an element of <see cref="Labels"/> is finite, and in a row of positive weight.</summary>
    public bool IsCounted(int row, int index) => HasWeight(row) && float.IsFinite(Labels[index]);

    /// <summary>The range of one label's counted values, unrounded.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ValueRange RangeOf(int label)
    {
        ValueRange range = ValueRange.Empty;
        for (int row = 0, index = label, width = LabelWidth; index < Labels.Length; row++, index += width)
        {
            range = IsCounted(row, index) ? range.With(UnroundedLabel(index)) : range;
        }

        return range;
    }

    /// <summary>The same labels, as indices into some classes.</summary>
    public Targets Naming(string[]? classes) => this with { Schema = Schema with { Classes = classes } };

    public string SpellLabel(float label) => ClassNames?[(int)label] ?? ValueText.Spell(label);

    /// <summary>These, and whichever of the labels, weights, margins and groups only the others have.</summary>
    public Targets CompletedBy(Targets others)
    {
        Targets labelled = LabelWidth > 0 ? this : others;
        Targets weighted = Weights.Length > 0 ? this : others;
        Targets offset = BaseMarginWidth > 0 ? this : others;
        Targets grouped = GroupSizes.Length > 0 ? this : others;
        return labelled with
        {
            Weights = weighted.Weights,
            BaseMargins = offset.BaseMargins,
            GroupSizes = grouped.GroupSizes,
            Schema = labelled.Schema with
            {
                Weight = weighted.Schema.Weight,
                BaseMargins = offset.Schema.BaseMargins,
                Group = grouped.Schema.Group,
            },
        };
    }

    public void CheckClasses()
    {
        int index = ClassNames is null
            ? -1
            : Array.FindIndex(Labels, label => !float.IsInteger(label) || label < 0 || label >= ClassNames.Length);
        if (index >= 0)
        {
            throw BadLabel(
                index, Invariant($"The label is {Labels[index]}, but there are {ClassNames!.Length} class names."));
        }
    }

    /// <summary>An error at an element of <see cref="Labels"/>.</summary>
    public DataValidationException BadLabel(int index, string reason) =>
        new(reason, index / LabelWidth, Schema.LabelNames?[index % LabelWidth]);

    /// <summary>Copies some rows, which must be whole query groups in ascending order.</summary>
    public Targets Take(int[] rows)
    {
        long[] groups = GroupOfEachRow();
        return this with
        {
            RowCount = rows.Length,
            Labels = DenseBlock.TakeRows<float>(Labels, LabelWidth, rows),
            Weights = DenseBlock.TakeRows<float>(Weights, Width(Weights), rows),
            BaseMargins = DenseBlock.TakeRows<float>(BaseMargins, BaseMarginWidth, rows),
            GroupSizes = groups.Length == 0
                ? []
                : [.. rows.Select(row => groups[row]).Distinct().Select(group => GroupSizes[group])],
        };
    }

    /// <summary>The same rows, with each weight multiplied by a factor of its row's.</summary>
    public Targets Reweigh(Func<int, float> factorOf) => this with
    {
        Weights =
            [.. Enumerable.Range(0, (int)RowCount).Select(row => factorOf(row) * (Weights is [] ? 1 : Weights[row]))],
    };

    public long[] GroupOfEachRow() =>
        [.. GroupSizes.SelectMany((size, group) => Enumerable.Repeat((long)group, (int)size))];

    /// <summary>Copies them into the native library, which checks them.</summary>
    public unsafe DatasetHandle CreateDataset(FeatureSchema features, bool compact)
    {
        using var pins = new Pins();
        var description = new KindlingDatasetDescription
        {
            RowCount = RowCount,
            ColumnCount = features.Count,
            Categorical = (byte*)pins.Add(features.Categorical),
            Compact = NativeModel.Flag(compact),
            LabelWidth = LabelWidth,
            Labels = pins.Add(Labels),
            Weights = pins.Add(Weights),
            BaseMarginWidth = BaseMarginWidth,
            BaseMargins = pins.Add(BaseMargins),
            GroupCount = GroupSizes.Length,
            GroupSizes = pins.Add(GroupSizes),
        };
        Native.DatasetCreate(&description, out DatasetHandle handle).ThrowIfFailed();
        return handle;
    }

    private int Width(float[] table) => table.Length == 0 ? 0 : (int)(table.Length / RowCount);
}
