using Kindling.Cli.Output;

namespace Kindling.Cli.Inputs;

/// <summary>What the labels of a training file say about the task: its objective and its classes.</summary>
internal sealed class Labelling
{
    // Beyond these, labels are likelier to be counts, grades or ids than classes.
    private const int MostNumberedClasses = 20;
    private const int MostNamedClasses = 1000;
    private const int HighestRelevance = 31;

    private readonly Input _input;
    private readonly ColumnValues[] _columns;

    // The distinct labels, ascending. For text they are places in the column's categories.
    private readonly double[] _values;

    public Labelling(Input input, IEnumerable<string> labels)
    {
        _input = input;
        _columns = [.. labels.Select(name => input[name])];
        _values = input.Distinct(_columns);
    }

    private ColumnValues Column => _columns[0];

    private bool IsText => Column.Categories is not null;

    private bool AreWhole => _values.All(double.IsInteger);

    private bool AreConsecutive => AreWhole && _values[^1] - _values[0] == _values.Length - 1;

    /// <summary>The objective that the labels suggest, with the reason in words.</summary>
    public (Objective Objective, string Reason) Choose(bool grouped, int? classCount)
    {
        string subject = $"'{Column.Name}'";
        string classes =
            $"{subject} has {Wording.Count(_values.Length, "class", "classes")} ({Wording.List(Spellings())})";
        return this switch
        {
            _ when classCount > 1 => (Objective.Softprob, "num_class is given"),
            { _columns.Length: > 1, _values: [0, 1] } => (Objective.BinaryLogistic, "every label is 0 or 1"),
            { _columns.Length: > 1 } => (Objective.SquaredError, "the labels are numbers"),
            { IsText: true, _values.Length: > MostNamedClasses } => throw _input.Error(
                null,
                Column.Name,
                $"it has {Column.Categories!.Count:N0} distinct values; "
                + "if they are classes, add -p objective=multi:softprob."),
            { IsText: true } => (_values.Length > 2 ? Objective.Softprob : Objective.BinaryLogistic, classes),
            { AreWhole: true, _values: [>= 0, ..] and [.., <= HighestRelevance] } when grouped =>
                (Objective.RankNdcg, $"rows are grouped and {subject} holds grades"),
            { AreWhole: true, _values: [0, 1] } => (Objective.BinaryLogistic, classes),
            _ when _input.WholeRowCount < 2L * _values.Length => (Objective.SquaredError, $"{subject} holds numbers"),
            { AreWhole: true, _values.Length: 2 } => (Objective.BinaryLogistic, classes),
            { AreConsecutive: true, _values: [0 or 1, _, ..] and { Length: <= MostNumberedClasses } } =>
                (Objective.Softprob, classes),
            _ => (Objective.SquaredError, $"{subject} holds numbers"),
        };
    }

    /// <summary>The label of each class, or null if the objective takes the labels as they stand.</summary>
    public string[]? Classes(Objective objective, int? classCount)
    {
        if (IsText && !objective.IsClassifier())
        {
            (long? row, string text) = Column.First(_values);
            throw _input.Error(
                row, Column.Name, $"'{text}' is a class, but {objective.ToXGBoostName()} needs numbers.");
        }

        if (objective.IsBinary() && IsText && _values.Length > 2)
        {
            throw _input.Error(
                null,
                Column.Name,
                $"{objective.ToXGBoostName()} needs two classes, but there are {_values.Length:N0} "
                + $"({Wording.List(Spellings())}); use multi:softprob.");
        }

        // Numbers that no map can mend are left for the library, which names the first bad one.
        bool mapped = IsText || (_columns.Length == 1 && AreWhole && objective switch
        {
            _ when objective.IsBinary() => _values is [_, _] and not [0, 1],
            _ when objective.IsMulticlass() => _values[0] < 0 || _values[^1] >= (classCount ?? _values.Length),
            _ => false,
        });
        return mapped ? [.. Spellings()] : null;
    }

    /// <summary>How many classes a multiclass objective needs.</summary>
    public int ClassCount() => AreWhole
        ? Math.Max(2, _values.Length)
        : throw Fractional();

    private UsageException Fractional()
    {
        (long? row, string text) = Column.First([.. _values.Where(label => !double.IsInteger(label))]);
        return _input.Error(row, Column.Name, $"{text} is not a class; classes are whole numbers or text.");
    }

    private IEnumerable<string> Spellings() => _values.Select(Column.Spell);
}
