using Apache.Arrow;
using static System.FormattableString;

namespace Kindling.Spark.Tasks;

/// <summary>The classes that all the workers agree on, and the label that each stands for.</summary>
internal sealed class ClassPlan
{
    private readonly TrainTask _task;
    private readonly string[] _classes;
    private readonly Dictionary<string, int> _places;

    private ClassPlan(TrainTask task, int count, string[]? names)
    {
        (_task, Count, Names) = (task, count, names);
        _classes = names ?? LabelSet.Counting(count);
        _places = NameIndex.Places(_classes);
    }

    public int Count { get; }

    /// <summary>What the model keeps. Null if the labels count from 0.</summary>
    public string[]? Names { get; }

    public Objective DefaultObjective => _task.LabelUse == LabelUse.OneHot ? Objective.SquaredError
        : Count > 2 ? Objective.Softprob
        : Objective.BinaryLogistic;

    /// <param name="task">Says which column holds the labels, and how they are used.</param>
    /// <param name="rows">This worker's rows. Validation rows count, so that they may have a class of their own.</param>
    /// <param name="team">The workers.</param>
    /// <param name="asked">The parameter num_class, or zero.</param>
    /// <param name="initial">A model whose classes must be kept.</param>
    public static ClassPlan Agree(TrainTask task, IEnumerable<RecordBatch> rows, Team team, int asked, Booster? initial)
    {
        if (task.PositiveClass is not null)
        {
            return new ClassPlan(task, 2, null);
        }

        if (initial is not null)
        {
            return new ClassPlan(task, Math.Max(2, initial.OutputCount), initial.ClassNames?.ToArray());
        }

        LabelSet found = LabelSet.Gather(team, rows, task.Label).AsClasses(task.Label);
        int count = Math.Max(2, Math.Max(asked, found.Values.Length));
        return asked > 1 && count > asked
            ? throw new DataValidationException(
                Invariant($"num_class is {asked}, but there are {count} classes: {LabelSet.List(found.Values)}."),
                column: task.Label)
            : new ClassPlan(task, count, found.AreBelow(count) ? null : found.Values);
    }

    public BoosterOptions Apply(BoosterOptions options) => options.Objective switch
    {
        _ when _task.LabelUse == LabelUse.OneHot =>
            options with { ClassCount = 0, MultiStrategy = MultiStrategy.MultiOutputTree },
        _ when options.Objective.IsMulticlass() => options with { ClassCount = Count },
        _ when Count == 2 => options with { ClassCount = 0 },
        _ => throw new DataValidationException(
            Invariant($"{options.Objective.ToXGBoostName()} needs two classes, but there are {Count}: ")
            + $"{LabelSet.List(_classes)}. Use multi:softprob.",
            column: _task.Label),
    };

    /// <summary>The labels of a batch, row-major.</summary>
    public (double[] Values, int Width) Encode(RecordBatch batch)
    {
        int[] places = [.. batch.Spelled(_task.Label, "label").Select(PlaceOf)];
        if (_task.LabelUse != LabelUse.OneHot)
        {
            return ([.. places], 1);
        }

        double[] table = new double[checked(places.Length * Count)];
        for (int row = 0; row < places.Length; row++)
        {
            table[(row * Count) + places[row]] = 1;
        }

        return (table, Count);
    }

    private int PlaceOf(string label) => _task.PositiveClass is { } positive ? (label == positive ? 1 : 0)
        : _places.TryGetValue(label, out int place) ? place
        : throw new DataValidationException(
            $"The model to continue from has no class '{label}', only {LabelSet.List(_classes)}.", column: _task.Label);
}
