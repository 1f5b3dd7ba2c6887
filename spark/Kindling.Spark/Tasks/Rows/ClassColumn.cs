using Apache.Arrow;

namespace Kindling.Spark.Tasks;

/// <summary>A column of classes, which the library's census and encoder number alike on all workers.</summary>
/// <param name="Classes">Those of all workers, in the library's order. Booleans count as 0 and 1.</param>
/// <param name="Labels">The place among them of each of this worker's rows.</param>
/// <param name="IsText">Whether the column is text.</param>
internal sealed record ClassColumn(string[] Classes, float[] Labels, bool IsText)
{
    // From here on, a label's float32 cannot tell a whole number from its neighbour.
    private const float ExactIntegers = 1 << 24;

    /// <summary>Every worker makes the same call, and one at least has rows.</summary>
    public static ClassColumn Read(Partition rows, string name, WorkerGroup workers)
    {
        var parts = new ArrowColumns { Labels = [name] };
        Targets own = TargetColumns.Read(rows, parts);
        own = own.HasTextLabels ? own : own.Naming(null);
        bool areLarge = HasLargeNumbers(own, workers);
        if (areLarge)
        {
            own = TargetColumns.Read(rows.Select(batch => AsText(batch, name)), parts);
        }

        LabelCensus census = LabelCensus.Gather(own, countsNumbers: true, workers.Worker);
        string[]? classes = census.Classes ?? census.Numbers?.Select(ValueText.Spell).ToArray();
        if (classes is not { Length: <= TaskChooser.MostClasses })
        {
            throw new DataValidationException(
                $"It does not hold classes, which are up to {Phrases.Number(TaskChooser.MostClasses)} whole numbers "
                + "or names.",
                column: name);
        }

        classes = areLarge ? [.. classes.OrderBy(NumberOf)] : classes;
        return new ClassColumn(classes, LabelEncoder.Encode(own, classes).Labels, census.AreText && !areLarge);
    }

    /// <summary>Whether any worker has a class that must be read by its digits.</summary>
    public static bool HasLargeNumbers(Targets own, WorkerGroup workers) =>
        workers.Gather([own.ClassNames is null && own.Labels.Any(label => Math.Abs(label) >= ExactIntegers)])
            .Contains(true);

    /// <summary>The names of classes that count from 0.</summary>
    public static string[] Counting(int count) =>
        [.. Enumerable.Range(0, count).Select(number => ValueText.Spell(number))];

    /// <summary>The number that stands for a class in a column of doubles, or null if it is only a name.</summary>
    public static double? NumberOf(string name) =>
        ValueText.Parse(name, Data.ColumnType.Number) ?? ValueText.Parse(name, Data.ColumnType.Boolean);

    /// <summary>The place of a class, found as a label finds its class.</summary>
    public int? Find(string name) => CategoryCodes.Of(Classes).Find(name);

    /// <summary>For each of the classes, its place among some others, if it has one.</summary>
    public int?[] PlacesIn(IEnumerable<string> others) =>
        System.Array.ConvertAll(Classes, CategoryCodes.Of([.. others]).Find);

    private static RecordBatch AsText(RecordBatch batch, string name)
    {
        Column numbers = ArrowColumn.View(batch.Find(name), name);
        string[] digits = [.. Enumerable.Range(0, batch.Length).Select(numbers.Spell)];
        return ArrowRows.Batch([name], [ArrowRows.Texts(digits)], batch.Length);
    }
}
