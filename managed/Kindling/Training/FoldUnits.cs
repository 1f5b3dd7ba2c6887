using static System.FormattableString;

namespace Kindling;

/// <summary>The rows that must share a fold: each unit is a group, or a row with its copies.</summary>
internal sealed class FoldUnits
{
    private readonly int[] _unitOfRow;
    private readonly int[] _sizes;

    private FoldUnits(int[] unitOfRow, bool areGroups)
    {
        (_unitOfRow, AreGroups) = (unitOfRow, areGroups);
        _sizes = new int[unitOfRow.DefaultIfEmpty(-1).Max() + 1];
        Array.ForEach(unitOfRow, unit => _sizes[unit]++);
    }

    public bool AreGroups { get; }

    public int Count => _sizes.Length;

    /// <summary>What a message calls them.</summary>
    public string Noun => AreGroups ? "groups" : Count < _unitOfRow.Length ? "distinct rows" : "rows";

    public static FoldUnits Find(
        DMatrix data, ModelSchema schema, ReadOnlyMemory<long> groupIds, CancellationToken cancellation)
    {
        CheckGroupIds(data.Targets, groupIds);
        long[] groups = groupIds.IsEmpty ? data.Targets.GroupOfEachRow() : groupIds.ToArray();
        return groups.Length == 0
            ? new FoldUnits(Number(Copies.Find(data, schema, cancellation), cancellation), areGroups: false)
            : new FoldUnits(Number(groups, cancellation), areGroups: true);
    }

    public static void CheckGroupIds(Targets targets, ReadOnlyMemory<long> groupIds)
    {
        if (!groupIds.IsEmpty && targets.GroupSizes.Length > 0)
        {
            throw new ArgumentException("The data's query groups decide the folds, so leave out the group ids.");
        }

        if (!groupIds.IsEmpty && groupIds.Length != targets.RowCount)
        {
            throw new ArgumentException(
                Invariant($"There are {groupIds.Length} group ids for {targets.RowCount} rows."));
        }
    }

    /// <summary>The fold of each row. Dealing the units in turn, label by label, spreads each label evenly.</summary>
    /// <param name="folds">How many there are.</param>
    /// <param name="rowLabels">Null to ignore the labels.</param>
    /// <param name="seed">Decides the order within a label.</param>
    /// <param name="cancellation">Stops it.</param>
    public int[] Deal(int folds, float[]? rowLabels, long seed, CancellationToken cancellation)
    {
        float[] labels = new float[Count];
        for (int row = 0; row < rowLabels?.Length; row++)
        {
            labels[_unitOfRow[row]] = rowLabels[row];
        }

        int[] foldOfUnit = new int[Count];
        var smallest = new PriorityQueue<int, (long Rows, int Fold)>(
            Enumerable.Range(0, folds).Select(fold => (fold, (0L, fold))));
        foreach (int unit in Shuffle(Count, unit => labels[unit], seed, cancellation))
        {
            smallest.TryDequeue(out foldOfUnit[unit], out (long Rows, int Fold) size);
            smallest.Enqueue(size.Fold, (size.Rows + _sizes[unit], size.Fold));
        }

        return Array.ConvertAll(_unitOfRow, unit => foldOfUnit[unit]);
    }

    /// <summary>The units by their labels, and within a label by a random draw.</summary>
    private static IEnumerable<int> Shuffle(
        int count, Func<int, float> labelOf, long seed, CancellationToken cancellation)
    {
        ulong Draw(int unit)
        {
            cancellation.ThrowIfCancellationRequested();
            return Mixing.Mix(Mixing.Mix((ulong)seed) + (ulong)unit);
        }

        // One sort of millions could not be cancelled, so they are sorted in buckets, by the draw's first byte.
        return Enumerable.Range(0, count).GroupBy(unit => (labelOf(unit), Draw(unit) >> 56))
            .OrderBy(bucket => bucket.Key)
            .SelectMany(bucket => bucket.OrderBy(Draw));
    }

    private static int[] Number<T>(T[] groups, CancellationToken cancellation)
        where T : notnull
    {
        Dictionary<T, int> numbers = [];
        return Array.ConvertAll(groups, group =>
        {
            cancellation.ThrowIfCancellationRequested();
            return numbers.TryAdd(group, numbers.Count) ? numbers.Count - 1 : numbers[group];
        });
    }
}
