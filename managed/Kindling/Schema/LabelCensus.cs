using Kindling.Data;
using Kindling.Distributed;

namespace Kindling;

/// <summary>What the labels of all workers are, as far as that decides the task and its classes.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Classes">What the labels index, if they are text, Booleans or named by the caller.</param>
/// <param name="AreText">Whether they are text, whose order means nothing.</param>
/// <param name="AreValues">Whether they are a table's, and not the class numbers that an array holds.</param>
/// <param name="Numbers">
/// The distinct labels, ascending; null if one is a fraction or they are too many for classes.
/// </param>
/// <param name="Largest">The largest label.</param>
internal sealed record LabelCensus(
    long Rows, string[]? Classes, bool AreText, bool AreValues, float[]? Numbers, float Largest)
{
    /// <param name="targets">This worker's.</param>
    /// <param name="countsNumbers">Whether numbers may be classes. Otherwise their pass is spared.</param>
    /// <param name="worker">Null in a single process.</param>
    public static LabelCensus Gather(Targets targets, bool countsNumbers, Worker? worker)
    {
        countsNumbers &= targets.LabelWidth > 0;
        float[]? numbers = countsNumbers ? WholeNumbers(targets.Labels) : null;
        var own = new LabelCensus(
            targets.RowCount,
            targets.ClassNames,
            targets.HasTextLabels,
            targets.IsFromTable,
            numbers,
            numbers?[^1] ?? (countsNumbers ? targets.Labels.Max() : 0));
        return worker is null ? own : Merge(worker.Gather(own, SchemaJson.Default.LabelCensus));
    }

    public static bool AreBooleans(TargetSchema targets) =>
        targets.Labels.All(label => label.Type == ColumnType.Boolean);

    private static LabelCensus Merge(LabelCensus[] workers)
    {
        LabelCensus[] parts = Array.FindAll(workers, part => part.Rows > 0);
        string[]? classes = parts[0].Classes;
        return parts[0] with
        {
            Rows = parts.Sum(part => part.Rows),
            Classes = classes is null || parts.All(part => part.Classes.AsSpan().SequenceEqual(classes))
                ? classes
                : LabelEncoder.Order(parts.SelectMany(part => part.Classes ?? []).Distinct()),
            Numbers = parts.All(part => part.Numbers is not null)
                ? WholeNumbers([.. parts.SelectMany(part => part.Numbers!)])
                : null,
            Largest = parts.Max(part => part.Largest),
        };
    }

    private static float[]? WholeNumbers(float[] labels)
    {
        HashSet<float> found = [];

        // Nearly every label is the last one that had the same low bits, which spares the hash set.
        Span<float> recent = stackalloc float[256];
        recent.Fill(float.NaN);
        foreach (float label in labels)
        {
            ref float last = ref recent[(byte)(int)label];
            if (last == label)
            {
                continue;
            }

            // Adding zero turns -0 into 0.
            if (!float.IsInteger(label) || (found.Add(label + 0f) && found.Count > TaskChooser.MostClasses))
            {
                return null;
            }

            last = label;
        }

        return [.. found.Order()];
    }
}
