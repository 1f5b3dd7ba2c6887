using Kindling.Distributed;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// The rows that the search sees, which every worker holds. They are all those of positive weight, or a sample of a
/// large table. So the search takes bounded time and memory, and needs no exchange while trees grow.
/// </summary>
/// <param name="Rows">In their order.</param>
/// <param name="GroupIds">The caller's for each, or empty.</param>
/// <param name="Times">Likewise.</param>
/// <param name="Share">Of the whole table's evidence.</param>
internal sealed record SearchSample(CodedRows Rows, long[] GroupIds, double[] Times, double Share)
{
    /// <param name="data">This worker's rows.</param>
    /// <param name="model">Has the schema to read them by.</param>
    /// <param name="fit">Has their groups and times, unless they are its validation rows.</param>
    /// <param name="most">About how many rows to take at most, over all workers.</param>
    /// <param name="seed">Decides which.</param>
    public static SearchSample Draw(DMatrix data, Model model, AutomaticOptions fit, int most, long seed)
    {
        Targets targets = TargetMatcher.Match(data, model);
        int classes = model.Objective.Kind.Task() == ModelTask.BinaryClassification ? 2 : model.Objective.ClassCount;
        (int[] rows, float[] factors, double share) = RowDraw.Of(targets, classes, fit, most, seed);
        Targets own = targets.Take(rows);
        own = factors is [] ? own : own.Reweigh(row => factors[row]);
        T[] Gather<T>(ReadOnlyMemory<T> values)
            where T : unmanaged =>
            fit.Worker.Concatenate(values.IsEmpty ? [] : Array.ConvertAll(rows, row => values.Span[row]));

        var matcher = new SchemaMatcher(model.Schema, data.Features, isTraining: fit.Validation != data);
        return new SearchSample(
            CodedRows.Gather(data, own, matcher, model.Features, rows, fit.Worker),
            Gather(fit.GroupIds),
            Gather(fit.Times),
            share);
    }
}
