using Kindling.Data;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// Turns labels into the numbers of a model's classes. A table holds classes, and an array their numbers.
/// </summary>
internal static class LabelEncoder
{
    /// <summary>The classes that some labels name: a no before a yes, and any other text by ordinal.</summary>
    public static string[] Order(IEnumerable<string> labels)
    {
        string[] sorted = [.. BooleanWords.WithoutTwins([.. labels]).Order(StringComparer.Ordinal)];
        return BooleanWords.AreOpposites(sorted) ? [.. sorted.OrderBy(BooleanWords.ParseWordOrBit)] : sorted;
    }

    /// <param name="targets">Labels that are numbers, or that index their own class names.</param>
    /// <param name="classes">The model's, or null if it has no names for them.</param>
    /// <param name="objective">The model's.</param>
    public static Targets Encode(Targets targets, string[]? classes, ObjectiveSettings objective) =>
        classes is not null ? Encode(targets, classes)
        : targets.HasTextLabels ? AsNumbers(targets, objective)
        : targets;

    /// <summary>The same rows, with labels that index some classes.</summary>
    public static Targets Encode(Targets targets, string[] classes)
    {
        string[]? own = targets.ClassNames;
        if (own is null ? !targets.IsFromTable || targets.LabelWidth != 1 : own.AsSpan().SequenceEqual(classes))
        {
            return targets;
        }

        // Numbers cannot be classes that are all words, so they are the classes' numbers, as in an array.
        if (own is null && classes.All(name => ValueText.Parse(name, ColumnType.Number) is null))
        {
            targets = targets.Naming(classes);
            targets.CheckClasses();
            return targets;
        }

        CategoryCodes codes = CategoryCodes.Of(classes);
        return Relabel(
            targets, classes, name => codes.Find(name), $"one of the classes, which are {Phrases.List(classes)}");
    }

    // A model with no class names was trained on numbers, which the text must spell. Failing that, as many classes as
    // it has were numbered in order, as scikit-learn's encoder does.
    private static Targets AsNumbers(Targets targets, ObjectiveSettings objective)
    {
        static float? NumberOf(string name) =>
            (float?)(ValueText.Parse(name, ColumnType.Number) ?? ValueText.Parse(name, ColumnType.Boolean));

        int classCount = objective.Kind.Task() == ModelTask.BinaryClassification ? 2 : objective.ClassCount;
        string[] names = targets.ClassNames!;
        return names.Length == classCount && names.Any(name => NumberOf(name) is null)
            ? targets
            : Relabel(targets, null, NumberOf, "a number, and the model has no names for its classes");
    }

    private static Targets Relabel(Targets targets, string[]? classes, Func<string, float?> numberOf, string expected)
    {
        Dictionary<float, float> known = [];
        float[] labels = new float[targets.Labels.Length];
        for (int index = 0; index < labels.Length; index++)
        {
            float label = targets.Labels[index];
            if (!known.TryGetValue(label, out labels[index]))
            {
                string name = targets.SpellLabel(label);
                known[label] = labels[index] =
                    numberOf(name) ?? throw targets.BadLabel(index, $"'{name}' is not {expected}.");
            }
        }

        return targets with { Labels = labels, Schema = targets.Schema with { Classes = classes } };
    }
}
