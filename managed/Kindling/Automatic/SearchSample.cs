using Kindling.Distributed;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// The rows that the search sees, which every worker holds. They are all those of positive weight, or of a large table
/// a sample of whole groups. So the search takes bounded time and memory, and needs no exchange while trees grow.
/// </summary>
/// <param name="Rows">In their order.</param>
/// <param name="GroupIds">The caller's for each, or empty.</param>
/// <param name="Times">Likewise.</param>
internal sealed record SearchSample(CodedRows Rows, long[] GroupIds, double[] Times)
{
    // Groups may be so large that the wanted share of them is too few to hold any out.
    private const int FewestGroups = 10;

    /// <param name="data">This worker's rows.</param>
    /// <param name="model">Has the schema to read them by.</param>
    /// <param name="fit">Has their groups and times, unless they are its validation rows.</param>
    /// <param name="most">About how many rows to take at most, over all workers.</param>
    /// <param name="seed">Decides which.</param>
    public static SearchSample Draw(DMatrix data, Model model, AutomaticOptions fit, int most, long seed)
    {
        Targets targets = TargetMatcher.Match(data, model);
        int[] rows = Choose(targets, fit, most, seed);
        var matcher = new SchemaMatcher(model.Schema, data.Features, isTraining: fit.Validation != data);
        T[] Gather<T>(ReadOnlyMemory<T> values)
            where T : unmanaged =>
            fit.Worker.Concatenate(values.IsEmpty ? [] : Array.ConvertAll(rows, row => values.Span[row]));

        return new SearchSample(
            CodedRows.Gather(data, targets, matcher, model.Features, rows, fit.Worker),
            Gather(fit.GroupIds),
            Gather(fit.Times));
    }

    private static int[] Choose(Targets targets, AutomaticOptions fit, int most, long seed)
    {
        int[] rows =
            [.. Enumerable.Range(0, Predictor.ArrayLength(targets.RowCount)).Where(row => targets.HasWeight(row))];
        long total = fit.Worker.Concatenate<long>([rows.Length]).Sum();
        if (total <= most)
        {
            return rows;
        }

        Func<int, long> unitOf = Units(targets, fit);
        ulong DrawOf(int row) => Mixing.Mix(Mixing.Mix(~(ulong)seed) + (ulong)unitOf(row));
        ulong limit =
            Math.Max(ulong.MaxValue / (ulong)total * (ulong)most, LimitForFewestGroups(rows, DrawOf, fit.Worker));
        return Array.FindAll(rows, row => DrawOf(row) <= limit);
    }

    /// <summary>
    /// A number for each row's group, query or self, that is the same under any division of the rows.
    /// </summary>
    private static Func<int, long> Units(Targets targets, AutomaticOptions fit)
    {
        long firstRow = fit.Worker.SumBefore(targets.RowCount);
        long firstQuery = fit.Worker.SumBefore(targets.GroupSizes.Length);
        long[] queries = targets.GroupOfEachRow();
        return !fit.GroupIds.IsEmpty ? row => fit.GroupIds.Span[row]
            : queries.Length > 0 ? row => firstQuery + queries[row]
            : row => firstRow + row;
    }

    private static ulong LimitForFewestGroups(int[] rows, Func<int, ulong> drawOf, Worker? worker)
    {
        SortedSet<ulong> lowest = [];
        ulong highest = ulong.MaxValue;
        foreach (ulong draw in rows.Select(drawOf))
        {
            if (draw <= highest && lowest.Add(draw) && lowest.Count > FewestGroups)
            {
                lowest.Remove(highest = lowest.Max);
            }
        }

        return worker.Concatenate<ulong>([.. lowest]).Distinct().Order().Take(FewestGroups).Last();
    }
}
