using static System.FormattableString;

namespace Kindling.Models;

/// <summary>What the codes of one categorical feature stand for: code i is element i.</summary>
internal abstract record CategoryNames
{
    /// <summary>
    /// Whole numbers below this are their own codes. Larger ones are ids or postcodes, which would leave most codes
    /// unused.
    /// </summary>
    public const int OwnCodes = 1 << 16;

    private CategoryNames()
    {
    }

    /// <summary>
    /// The codes that training saw, ascending. Any other number is missing, even one that has a name to hold its
    /// place. Null if the model does not say, as another library's does not.
    /// </summary>
    public int[]? SeenCodes { get; init; }

    /// <summary>Gives codes to some distinct names, in a way that does not depend on their order.</summary>
    /// <param name="names">The categories.</param>
    /// <param name="areText">Whether their source says that they are text, even if they spell numbers.</param>
    public static CategoryNames Assign(IReadOnlyCollection<string> names, bool areText)
    {
        long[] numbers = [.. names.Select(name => IntegerOf(name, areText)).OfType<long>().Distinct().Order()];
        int[] all = [.. Enumerable.Range(0, names.Count)];
        if (numbers.Length < names.Count || names.Count == 0)
        {
            return new Text([.. names.Order(StringComparer.Ordinal)]) { SeenCodes = all };
        }

        return numbers is [>= 0, ..] and [.., < OwnCodes]
            ? AsOwnCodes([.. numbers.Select(number => (int)number)], areText)
            : OfNumbers(numbers, areText) with { SeenCodes = all };
    }

    /// <summary>The name of each code, or null if there are no usable names.</summary>
    public string[]? AsText() => this switch
    {
        Text text => text.Values,
        Integers integers => Array.ConvertAll(integers.Values, ValueText.Spell),
        _ => null,
    };

    /// <summary>The names that are categories, in the order of their codes, or null if none is usable.</summary>
    public string[]? Seen() => AsText() is { } names && SeenCodes is not null
        ? Array.ConvertAll(SeenCodes, code => names[code])
        : AsText();

    /// <summary>Adds the new names, in order. No category changes its code, since trees hold those.</summary>
    public CategoryNames Extend(string[] names)
    {
        CategoryCodes known = CategoryCodes.Of(this);
        string[] listed = AsText()!;

        // Rows that spell a known name in two ways tell the two apart, as training on them alone would.
        HashSet<string> unknown = [.. names.GroupBy(known.Find)
            .Where(alike => alike.Key is null || alike.Count() > 1)
            .SelectMany(alike => alike.Where(name => alike.Key is not int code || name != listed[code]))];
        string[] fresh = Array.FindAll(names, unknown.Contains);
        if (fresh.Length == 0)
        {
            return this;
        }

        bool areText = this is Text;
        long?[] numbers = Array.ConvertAll(fresh, name => IntegerOf(name, areText));
        int[] seen = SeenCodes ?? [.. Enumerable.Range(0, listed.Length)];
        if (AreOwnCodes(listed) && numbers.All(number => number is >= 0 and < OwnCodes))
        {
            int[] all = [.. seen.Union(numbers.Select(number => (int)number!)).Order()];
            return KeepingType(AsOwnCodes(all, areText, listed.Length));
        }

        // A number that was listed to hold a place takes that place, and anything else goes to the end.
        areText |= numbers.Contains(null);
        string[] added = [.. fresh.Zip(numbers, (name, number) => areText ? name : ValueText.Spell(number!.Value))];
        string[] extended = [.. listed.Union(added)];
        Dictionary<string, int> places = NameIndex.Places(extended);
        CategoryNames longer = areText
            ? new Text(extended)
            : new Integers(Array.ConvertAll(extended, name => ValueText.PlainInteger(name)!.Value));
        return KeepingType(longer with
        {
            SeenCodes = SeenCodes is null ? null : [.. seen.Union(added.Select(name => places[name])).Order()],
        });
    }

    /// <summary>Adds the codes that are new, of rows that have no names for them.</summary>
    public CategoryNames ExtendByCodes(IEnumerable<int> codes, string? column)
    {
        if (SeenCodes is null)
        {
            return this;
        }

        int[] all = [.. SeenCodes.Union(codes).Order()];
        if (AsText() is not { } listed || all.All(code => code < listed.Length))
        {
            return this with { SeenCodes = all };
        }

        return AreOwnCodes(listed) && all[^1] < OwnCodes
            ? KeepingType(AsOwnCodes(all, areText: this is Text))
            : throw new DataValidationException(
                Invariant($"The code {all[^1]} is not one of the model's {listed.Length} categories. ")
                + $"To add a category, name the codes in {nameof(DMatrixOptions.CategoryNames)}.",
                column: column);
    }

    private static bool AreOwnCodes(string[] names) =>
        names.SequenceEqual(Enumerable.Range(0, names.Length).Select(code => ValueText.Spell(code)));

    // pandas writes 7 as 7.0 in a column that has a missing value.
    private static long? IntegerOf(string name, bool isText) =>
        ValueText.PlainInteger(!isText && name.EndsWith(".0", StringComparison.Ordinal) ? name[..^2] : name);

    private static CategoryNames AsOwnCodes(int[] seen, bool areText, int fewest = 0) =>
        OfNumbers([.. Enumerable.Range(0, Math.Max(seen[^1] + 1, fewest))], areText) with { SeenCodes = seen };

    private static CategoryNames OfNumbers(long[] numbers, bool areText) =>
        areText ? new Text(Array.ConvertAll(numbers, ValueText.Spell)) : new Integers(numbers);

    // XGBoost's narrower types stay while the numbers fit any of them.
    private CategoryNames KeepingType(CategoryNames extended) =>
        (this, extended) is (Integers earlier, Integers later)
        && later.Values.Except(earlier.Values).All(value => value is >= 0 and <= sbyte.MaxValue)
            ? later with { StoredType = earlier.StoredType }
            : extended;

    public sealed record Text(string[] Values) : CategoryNames;

    public sealed record Integers(long[] Values) : CategoryNames
    {
        /// <summary>XGBoost's number for the type, which its input must match. The default is int64.</summary>
        public int StoredType { get; init; } = 15;
    }

    /// <summary>Categories that training knew by their codes alone.</summary>
    public sealed record Unnamed : CategoryNames;

    /// <summary>Names that a file holds in a form that cannot be trusted. The feature still takes codes.</summary>
    /// <param name="Reason">A clause without a full stop, to follow a colon in an error.</param>
    public sealed record Unusable(string Reason) : CategoryNames
    {
        /// <summary>The bytes of each name, which a save puts back as they were.</summary>
        public byte[][] Stored { get; init; } = [];
    }
}
