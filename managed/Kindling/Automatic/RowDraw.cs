using Kindling.Distributed;
using Kindling.Interop;

namespace Kindling;

/// <summary>Which of a worker's rows are in a sample. It is the same under any division of the rows.</summary>
/// <param name="Rows">Ascending.</param>
/// <param name="Factors">What multiplies each one's weight; empty unless rare labels were favoured.</param>
/// <param name="Share">Of all workers' evidence.</param>
internal sealed record RowDraw(int[] Rows, float[] Factors, double Share)
{
    // Groups may be so large that the wanted share of them is too few to hold any out.
    private const int FewestGroups = 50;

    // Rare labels may add this much to the sample.
    private const double RareShare = 0.2;

    /// <summary>Every row of positive weight, or if those are too many, about the most that are wanted.</summary>
    /// <param name="targets">This worker's.</param>
    /// <param name="classes">Zero if the labels are not classes.</param>
    /// <param name="fit">Has the groups and the worker.</param>
    /// <param name="most">Over all workers.</param>
    /// <param name="seed">Decides which.</param>
    public static RowDraw Of(Targets targets, int classes, AutomaticOptions fit, int most, long seed)
    {
        Worker? worker = fit.Worker;
        int[] rows =
            [.. Enumerable.Range(0, Predictor.ArrayLength(targets.RowCount)).Where(row => targets.HasWeight(row))];
        long total = worker.Sum(rows.Length);
        if (total <= most)
        {
            return new RowDraw(rows, [], 1);
        }

        // A worker with no rows cannot tell which of these the rows have.
        bool hasQueries = worker.Sum(targets.GroupSizes.Length) > 0;
        bool hasGroups = worker.Sum(fit.GroupIds.Length) > 0;
        if (hasQueries || hasGroups)
        {
            long firstQuery = worker.SumBefore(targets.GroupSizes.Length);
            long[] queries = targets.GroupOfEachRow();
            double DrawOf(int row) => Uniform(~seed, hasQueries ? firstQuery + queries[row] : fit.GroupIds.Span[row]);
            double limit = Math.Max((double)most / total, LimitForFewestGroups(rows.Select(DrawOf), worker));
            rows = Array.FindAll(rows, row => DrawOf(row) <= limit);
        }

        double share = (double)worker.Sum(rows.Length) / total;
        RowDraw thinned = hasQueries ? new RowDraw(rows, [], 1) : Thin(rows, targets, classes, worker, most, seed);
        return thinned with { Share = thinned.Share * share };
    }

    /// <summary>
    /// A uniform draw would leave a rare class, or the few counts above zero, too few rows to judge by. So each kind
    /// of label keeps a quota, and weights undo the favour.
    /// </summary>
    private static RowDraw Thin(int[] rows, Targets targets, int classes, Worker? worker, int most, long seed)
    {
        int KindOf(int row) => targets.LabelWidth != 1 || targets.Labels[row] == 0 ? 0
            : classes > 0 ? (int)targets.Labels[row]
            : 1;

        long[] counts = new long[Math.Max(2, classes)];
        Array.ForEach(rows, row => counts[KindOf(row)]++);
        worker?.Allreduce(counts, KindlingReduction.Sum);
        double usual = Math.Min(1, (double)most / counts.Sum());

        // Numbers that are seldom zero have no rare kind.
        double quota = classes > 0 || counts[0] > counts[1] ? RareShare * most / counts.Length : 0;
        double[] chances = Array.ConvertAll(counts, count => count == 0 ? usual : Math.Clamp(quota / count, usual, 1));
        long firstRow = worker.SumBefore(targets.RowCount);
        int[] kept = Array.FindAll(rows, row => Uniform(seed, firstRow + row) < chances[KindOf(row)]);
        if (chances.All(chance => chance == usual))
        {
            return new RowDraw(kept, [], usual);
        }

        // The evidence is in the rows of every kind but the commonest.
        int[] others = [.. Enumerable.Range(0, counts.Length).OrderByDescending(kind => counts[kind]).Skip(1)];
        return new RowDraw(
            kept,
            Array.ConvertAll(kept, row => (float)(1 / chances[KindOf(row)])),
            others.Sum(kind => counts[kind] * chances[kind]) / others.Sum(kind => counts[kind]));
    }

    private static double Uniform(long seed, long counter) =>
        Math.ScaleB(Mixing.Mix(Mixing.Mix(Mixing.Mix((ulong)seed)) + (ulong)counter) >> 11, -53);

    private static double LimitForFewestGroups(IEnumerable<double> draws, Worker? worker)
    {
        SortedSet<double> lowest = [];
        double highest = 1;
        foreach (double draw in draws)
        {
            if (draw < highest && lowest.Add(draw) && lowest.Count > FewestGroups)
            {
                lowest.Remove(highest = lowest.Max);
            }
        }

        return worker.Concatenate<double>([.. lowest]).Distinct().Order().Take(FewestGroups).Last();
    }
}
