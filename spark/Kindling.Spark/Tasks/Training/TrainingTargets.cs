namespace Kindling.Spark.Tasks;

/// <summary>The targets that a <see cref="TrainTask"/> fits.</summary>
internal static class TrainingTargets
{
    /// <summary>Every worker makes the same call.</summary>
    /// <param name="task">Names the columns.</param>
    /// <param name="rows">This worker's.</param>
    /// <param name="workers">All of them.</param>
    /// <param name="classes">If not null, the classes, of which the rows need not have all.</param>
    public static Targets Read(TrainTask task, Partition rows, WorkerGroup workers, string[]? classes)
    {
        Targets targets = TargetColumns.Read(rows, new ArrowColumns
        {
            Labels = task.Labels,
            Weight = task.Weight,
            Group = task.Group,
            BaseMargins = task.BaseMargins,
        });
        bool isDerived = classes is not null || task.PositiveClass is not null || task.LabelUse == LabelUse.OneHot;
        if (!isDerived && !(task.LabelUse == LabelUse.Class && ClassColumn.HasLargeNumbers(targets, workers)))
        {
            return targets;
        }

        string label = task.Labels[0];
        ClassColumn column = ClassColumn.Read(rows, label, workers);
        if (classes is not null)
        {
            int?[] places = column.PlacesIn(classes);
            float[] labels = Array.ConvertAll(column.Labels, own => (float)places[(int)own]!);
            return Relabel(targets, labels, [label], classes);
        }

        if (task.PositiveClass is { } positive)
        {
            (column, label) = (AgainstRest(column, positive), IndicatorName(label, positive));
        }

        if (task.LabelUse == LabelUse.OneHot)
        {
            return OneHot(targets, column, label);
        }

        return Relabel(targets, column.Labels, [label], NamesToKeep(column));
    }

    // An indicator has a name of its own, or a table's labels would later be scored as if they were its values.
    private static string IndicatorName(string label, string name) => $"{label}={name}";

    private static string[]? NamesToKeep(ClassColumn column) =>
        !column.IsText && column.Classes.SequenceEqual(ClassColumn.Counting(Math.Max(2, column.Classes.Length)))
            ? null
            : column.Classes;

    private static ClassColumn AgainstRest(ClassColumn column, string positive)
    {
        int? place = column.Find(positive);
        float[] labels = Array.ConvertAll(column.Labels, label => label == place ? 1f : 0f);
        return new ClassColumn(ClassColumn.Counting(2), labels, IsText: false);
    }

    private static Targets OneHot(Targets targets, ClassColumn column, string label)
    {
        // A classifier has two outputs at least.
        IEnumerable<string> indicators = column.Classes.Select(name => IndicatorName(label, name));
        string[] names = [.. column.Classes is [var only] ? indicators.Append($"{label}!={only}") : indicators];
        float[] table = new float[checked(column.Labels.Length * names.Length)];
        for (int row = 0; row < column.Labels.Length; row++)
        {
            table[(row * names.Length) + (int)column.Labels[row]] = 1;
        }

        return Relabel(targets, table, names, NamesToKeep(column));
    }

    private static Targets Relabel(Targets targets, float[] labels, string[] names, string[]? classes) => targets with
    {
        Labels = labels,
        HasTextLabels = false,
        Schema = targets.Schema with
        {
            Labels = Array.ConvertAll(names, name => TargetSchema.Column(ColumnRole.Label, name)),
            Classes = classes,
        },
    };
}
