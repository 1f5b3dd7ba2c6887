using static System.FormattableString;

namespace Kindling;

/// <summary>Deals rows into folds.</summary>
internal static class Folds
{
    /// <summary>The fold of each row.</summary>
    public static int[] Assign(
        DMatrix data, ModelSchema schema, CrossValidationOptions options, CancellationToken cancellation)
    {
        Targets targets = data.Targets;
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Folds, 2, nameof(options.Folds));
        long[] groups = GroupsOf(targets, options);
        if (options.Stratified && (groups.Length > 0 || targets.LabelWidth != 1))
        {
            throw new ArgumentException("Stratified folds need one label for each row, and no groups.");
        }

        // A unit is a group, or a row with its copies. Dealing them in turn, label by label, spreads each label evenly.
        int[] unitOfRow = groups.Length == 0
            ? Number(Copies.Find(data, schema, cancellation), cancellation)
            : Number(groups, cancellation);
        int[] sizes = new int[unitOfRow.Max() + 1];
        float[] labels = new float[sizes.Length];
        for (int row = 0; row < unitOfRow.Length; row++)
        {
            sizes[unitOfRow[row]]++;
            labels[unitOfRow[row]] = options.Stratified ? targets.Labels[row] : 0;
        }

        if (sizes.Length < options.Folds)
        {
            string units = groups.Length > 0 ? "groups" : sizes.Length < unitOfRow.Length ? "distinct rows" : "rows";
            throw new ArgumentException(Invariant($"{sizes.Length} {units} are too few for {options.Folds} folds."));
        }

        int[] foldOfUnit = new int[sizes.Length];
        var smallest = new PriorityQueue<int, (long Rows, int Fold)>(
            Enumerable.Range(0, options.Folds).Select(fold => (fold, (0L, fold))));
        foreach (int unit in Shuffle(sizes.Length, unit => labels[unit], options.Seed, cancellation))
        {
            smallest.TryDequeue(out foldOfUnit[unit], out (long Rows, int Fold) size);
            smallest.Enqueue(size.Fold, (size.Rows + sizes[unit], size.Fold));
        }

        return Array.ConvertAll(unitOfRow, unit => foldOfUnit[unit]);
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

    private static long[] GroupsOf(Targets targets, CrossValidationOptions options) =>
        options.GroupIds.IsEmpty ? targets.GroupOfEachRow()
        : targets.GroupSizes.Length > 0 ? throw new ArgumentException(
            "The data's query groups decide the folds, so leave out the group ids.")
        : options.GroupIds.Length == targets.RowCount ? options.GroupIds.ToArray()
        : throw new ArgumentException(
            Invariant($"There are {options.GroupIds.Length} group ids for {targets.RowCount} rows."));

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
