using Kindling.Interop;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>All that rows have but their features. An array is empty where they have none of it.</summary>
internal sealed record Targets(long RowCount, float[] Labels, float[] Weights, float[] BaseMargins, long[] GroupSizes)
{
    public string[]? LabelNames { get; init; }

    public string[]? ClassNames { get; init; }

    public Dictionary<string, string>? ColumnTypes { get; init; }

    public string[]? Sentinels { get; init; }

    public int LabelWidth => Width(Labels);

    public int BaseMarginWidth => Width(BaseMargins);

    /// <summary>The same rows, with labels that index other class names. Without both lists, nothing changes.</summary>
    public Targets WithClasses(string[]? classes)
    {
        if (classes is null || ClassNames is null || classes.AsSpan().SequenceEqual(ClassNames))
        {
            return this;
        }

        Dictionary<string, int> places = NameIndex.Places(classes);
        float Relabel(float label, int row) => places.TryGetValue(ClassNames[(int)label], out int place)
            ? place
            : throw BadLabel(row, $"The class '{ClassNames[(int)label]}' is not one of the known classes.");
        return this with { Labels = [.. Labels.Select(Relabel)], ClassNames = classes };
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
        new(reason, index / LabelWidth, LabelNames?[index % LabelWidth]);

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
