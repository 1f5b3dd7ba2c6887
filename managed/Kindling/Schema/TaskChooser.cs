using Kindling.Distributed;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling;

/// <summary>When whole numbers are taken for classes, if no objective says.</summary>
internal enum NumberedClasses
{
    /// <summary>As in the library, where a program says what it means.</summary>
    Never,

    /// <summary>As in the tool: if they look like classes. It says what it chose.</summary>
    IfLikely,

    /// <summary>As in a classifier of Spark's.</summary>
    Always,
}

/// <summary>The objective and the classes of a training run.</summary>
/// <param name="Objective">The one that was asked for, or else chosen.</param>
/// <param name="Classes">What each label stands for, or null if the labels are taken as they are.</param>
/// <param name="ClassCount">For an objective of several classes, how many; otherwise zero.</param>
/// <param name="Reason">Why the objective was chosen, to follow "because"; null if it was asked for.</param>
internal sealed record TaskChoice(Objective Objective, string[]? Classes, int ClassCount, string? Reason);

/// <summary>Chooses the objective and the classes from the labels, for every front end.</summary>
internal sealed class TaskChooser
{
    public const int MostClasses = ModelLimits.Outputs;

    // Beyond these, labels are likelier to be counts, grades or ids than classes.
    private const int MostNumberedClasses = 20;
    private const int MostNamedClasses = 1000;
    private const int HighestRelevance = 31;

    // From here on, float32 cannot tell a whole number from its neighbour.
    private const float ExactIntegers = 1 << 24;

    private readonly Targets _own;
    private readonly TargetSchema _schema;
    private readonly LabelCensus _labels;
    private readonly int? _classCount;

    private TaskChooser(Targets own, TargetSchema schema, LabelCensus labels, int? classCount) =>
        (_own, _schema, _labels, _classCount) = (own, schema, labels, classCount);

    private string? Column => _schema.LabelNames?[0];

    private string Subject => Column is null ? "the label" : $"'{Column}'";

    private bool IsSingle => _schema.Labels.Length == 1;

    /// <param name="own">This worker's rows.</param>
    /// <param name="schema">The columns of all workers.</param>
    /// <param name="options">May give the objective and the number of classes.</param>
    /// <param name="numbered">The front end's policy.</param>
    /// <param name="worker">Null in a single process.</param>
    public static TaskChoice Choose(
        Targets own, TargetSchema schema, BoosterOptions options, NumberedClasses numbered, Worker? worker)
    {
        Objective? asked = options.IsSet("objective") ? options.Objective : null;
        int? classCount = options.ClassCount > 1 ? options.ClassCount : null;
        bool countsNumbers = asked is { } given ? IsClassifier(given) : numbered != NumberedClasses.Never;
        var chooser = new TaskChooser(own, schema, LabelCensus.Gather(own, countsNumbers, worker), classCount);
        (Objective objective, string? reason) = asked is null ? chooser.Suggest(numbered) : (asked.Value, null);
        if (numbered == NumberedClasses.Always && chooser._labels.Classes is null)
        {
            chooser.CheckTwoClasses(objective, Spell(chooser.WholeNumbers()));
        }

        string[]? classes = chooser.ClassesOf(objective);
        bool isMulticlass = objective.Task() == ModelTask.MulticlassClassification;
        return new TaskChoice(objective, classes, isMulticlass ? chooser.CountClasses(classes) : 0, reason);
    }

    private static bool IsClassifier(Objective objective) =>
        objective.Task() is ModelTask.BinaryClassification or ModelTask.MulticlassClassification;

    private static string[] Spell(float[] numbers) => Array.ConvertAll(numbers, ValueText.Spell);

    private (Objective, string) Suggest(NumberedClasses numbered)
    {
        if (_classCount is not null && (numbered != NumberedClasses.Never || _labels.Classes is not null))
        {
            return (Objective.Softprob, "num_class is given");
        }

        if (!IsSingle)
        {
            bool areFlags =
                LabelCensus.AreBooleans(_schema) || (numbered != NumberedClasses.Never && _labels.Numbers is [0, 1]);
            return areFlags
                ? (Objective.BinaryLogistic, "every label is 0 or 1")
                : (Objective.SquaredError, "the labels are numbers");
        }

        if (_labels.Classes is { } classes)
        {
            return _labels.AreText && classes.Length > MostNamedClasses
                ? throw Error(Invariant(
                    $"It has {classes.Length:N0} distinct values; if they are classes, set objective=multi:softprob."))
                : Classify(classes);
        }

        return numbered switch
        {
            NumberedClasses.Always => Classify(Spell(WholeNumbers())),
            NumberedClasses.IfLikely when AreGrades() =>
                (Objective.RankNdcg, $"rows are grouped and {Subject} holds grades"),
            NumberedClasses.IfLikely when LookLikeClasses() => Classify(Spell(_labels.Numbers!)),
            _ => (Objective.SquaredError, $"{Subject} holds numbers"),
        };
    }

    private (Objective, string) Classify(string[] classes) => (
        classes.Length > 2 ? Objective.Softprob : Objective.BinaryLogistic,
        $"{Subject} has {Phrases.Count(classes.Length, "class", "classes")} ({Phrases.List(classes)})");

    private bool AreGrades() =>
        _schema.Group is not null && _labels.Numbers is { } grades && grades[0] >= 0 && grades[^1] <= HighestRelevance;

    private bool LookLikeClasses()
    {
        if (_labels.Numbers is not { Length: >= 2 } numbers || !AreExact(numbers))
        {
            return false;
        }

        bool repeat = _labels.Rows >= 2L * numbers.Length;
        bool countUp = numbers[0] is 0 or 1 && numbers[^1] - numbers[0] == numbers.Length - 1;
        bool areFew = numbers.Length == 2 || (countUp && numbers.Length <= MostNumberedClasses);
        return numbers is [0, 1] || (repeat && areFew);
    }

    private string[]? ClassesOf(Objective objective)
    {
        if (_labels.Classes is { } named)
        {
            return NamedClasses(objective, named);
        }

        // Numbers that no map can mend are left for the core, which names the first bad one.
        if (!_labels.AreValues || !IsSingle || _labels.Numbers is not { } numbers
            || AreClassNumbers(objective, numbers))
        {
            return null;
        }

        return AreExact(numbers)
            ? Spell(numbers)
            : throw Error("Its classes are too large for float32 to tell apart. Give them as text or categories.");
    }

    private string[]? NamedClasses(Objective objective, string[] classes)
    {
        string name = objective.ToXGBoostName();
        if (_labels.AreText && !IsClassifier(objective))
        {
            string first = _own.RowCount > 0 ? _own.SpellLabel(_own.Labels[0]) : classes[0];
            throw Error($"'{first}' is a class, but {name} needs numbers.", _own.RowCount > 0 ? 0 : null);
        }

        if (_labels.AreText)
        {
            CheckTwoClasses(objective, classes);
        }

        return !IsClassifier(objective) && LabelCensus.AreBooleans(_schema) ? null : classes;
    }

    private void CheckTwoClasses(Objective objective, string[] classes)
    {
        if (objective.Task() == ModelTask.BinaryClassification && classes.Length > 2)
        {
            throw Error(
                $"{objective.ToXGBoostName()} needs two classes, but there are {Phrases.Number(classes.Length)} "
                + $"({Phrases.List(classes)}); use multi:softprob.");
        }
    }

    /// <summary>Whether the objective takes these labels as they are, with no names for its classes.</summary>
    private bool AreClassNumbers(Objective objective, float[] numbers)
    {
        // What softmax predicts is a class's number, in XGBoost and ONNX too, so a few idle classes are worth having.
        int room = _classCount ?? (objective == Objective.Softmax ? 2 * numbers.Length : Math.Max(2, numbers.Length));
        return objective.Task() switch
        {
            ModelTask.BinaryClassification => numbers.Length != 2 || numbers is [0, 1],
            ModelTask.MulticlassClassification => numbers[0] >= 0 && numbers[^1] < room,
            _ => true,
        };
    }

    private int CountClasses(string[]? classes)
    {
        if (classes?.Length > _classCount && _labels.AreValues)
        {
            throw Error(Invariant($"num_class is {_classCount}, but there are {classes.Length} classes: ")
                + $"{Phrases.List(classes)}.");
        }

        if ((_classCount ?? classes?.Length) is int known)
        {
            return Math.Max(2, known);
        }

        if (_labels.AreValues)
        {
            WholeNumbers();
        }

        return _labels.Largest < MostClasses
            ? Math.Max(2, (int)_labels.Largest + 1)
            : throw FirstBadLabel(
                label => label >= MostClasses,
                label => Invariant($"The label is {label}, but classes run from 0 to {MostClasses - 1}."));
    }

    private float[] WholeNumbers() => _labels.Numbers ?? throw FirstBadLabel(
        label => !float.IsInteger(label),
        label => $"{ValueText.Spell(label)} is not a class; classes are whole numbers or text.");

    private static bool AreExact(float[] numbers) => numbers[0] > -ExactIntegers && numbers[^1] < ExactIntegers;

    // It may be among another worker's rows.
    private DataValidationException FirstBadLabel(Predicate<float> isBad, Func<float, string> reason) =>
        Array.FindIndex(_own.Labels, isBad) is >= 0 and int index
            ? _own.BadLabel(index, reason(_own.Labels[index]))
            : Error(Invariant($"The labels are not classes, which are up to {MostClasses} whole numbers or names."));

    private DataValidationException Error(string reason, long? row = null) => new(reason, row, Column);
}
