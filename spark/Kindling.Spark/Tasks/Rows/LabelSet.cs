using System.Globalization;
using Apache.Arrow;
using static System.FormattableString;

namespace Kindling.Spark.Tasks;

/// <summary>The distinct values of a column of classes, ascending: text by ordinal, and numbers by value.</summary>
internal sealed record LabelSet(bool IsText, string[] Values)
{
    /// <summary>The values in all the workers' rows.</summary>
    public static LabelSet Gather(Team team, IEnumerable<RecordBatch> rows, string column)
    {
        HashSet<string> values = [];
        bool isText = false;
        foreach (RecordBatch batch in rows)
        {
            isText = batch.HoldsText(column);
            values.UnionWith(batch.Spelled(column, "class"));
            if (values.Count > TaskChooser.MostClasses)
            {
                throw new DataValidationException(
                    Invariant($"It has over {TaskChooser.MostClasses} distinct values, too many to be classes."),
                    column: column);
            }
        }

        return Merge(team.Gather(new LabelSet(isText, [.. values]), TaskJson.Default.LabelSet));
    }

    public static LabelSet Merge(LabelSet[] sets)
    {
        IEnumerable<string> values = sets.SelectMany(set => set.Values).Distinct();
        bool isText = sets.Any(set => set.IsText);
        return new LabelSet(isText, [.. isText ? values.Order(StringComparer.Ordinal) : values.OrderBy(Parse)]);
    }

    // Adding zero turns -0 into 0.
    public static string Spell(double number) => (number + 0.0).ToString(CultureInfo.InvariantCulture);

    /// <summary>The number that text spells, or NaN.</summary>
    public static double Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : double.NaN;

    /// <summary>The names of classes that count from 0.</summary>
    public static string[] Counting(int count) => [.. Enumerable.Range(0, count).Select(number => Spell(number))];

    /// <summary>The first few values, for an error.</summary>
    public static string List(IReadOnlyList<string> values) =>
        string.Join(", ", values.Take(6)) + (values.Count > 6 ? Invariant($" and {values.Count - 6} more") : "");

    /// <summary>Whether they are whole numbers from 0, and below a count.</summary>
    public bool AreBelow(int count) =>
        !IsText && Values.Select(Parse).All(number => double.IsInteger(number) && number >= 0 && number < count);

    public int IndexOf(string value) => System.Array.IndexOf(Values, IsText ? value : Spell(Parse(value)));

    public LabelSet AsClasses(string column) =>
        !IsText && Values.FirstOrDefault(value => !double.IsInteger(Parse(value))) is { } fraction
            ? throw new DataValidationException(
                $"{fraction} is not a class. Classes are whole numbers or text.", column: column)
            : this;
}
