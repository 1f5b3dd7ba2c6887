using System.Runtime.CompilerServices;
using Kindling.Data;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// Finds the code of a category or a class: by its exact name, or else by the one name that differs only in how it is
/// written. Each value is looked up alone, so a row never depends on the rows beside it.
/// </summary>
internal sealed class CategoryCodes
{
    // Kept as long as the model, so that predicting a few rows does not cost as much as its dictionaries.
    private static readonly ConditionalWeakTable<CategoryNames, CategoryCodes> Cache = [];

    // Null for a name that only holds a place.
    private readonly Dictionary<string, int?> _exact = new(StringComparer.Ordinal);
    private readonly bool _areYesAndNo;

    // From the strictest. Each maps a form to the one code that has it, or to null if several have.
    private readonly (Func<string, string?> FormOf, Lazy<Dictionary<string, int?>> Codes)[] _loose;

    private CategoryCodes(CategoryNames categories)
    {
        string[] names = categories.AsText()!;
        for (int code = 0; code < names.Length; code++)
        {
            bool isSeen = categories.SeenCodes is not { } seen || Array.BinarySearch(seen, code) >= 0;
            _exact.TryAdd(names[code], isSeen ? code : null);
        }

        Count = categories.SeenCodes?.Length ?? names.Length;
        _areYesAndNo = _exact.Count == 2 && BooleanWords.AreOpposites([.. _exact.Keys]);
        Func<string, string?>[] forms = [Spellings.Tidy, Spellings.IgnoringCase, NumberOrInstant];
        forms = _areYesAndNo ? [.. forms, YesOrNo] : forms;
        _loose = Array.ConvertAll(forms, form => (form, new Lazy<Dictionary<string, int?>>(() => IndexBy(form))));
    }

    /// <summary>How many of the names training saw.</summary>
    public int Count { get; }

    /// <summary>Whether a column of numbers, Booleans or dates could hold any of them.</summary>
    public bool AreAnyTyped => _areYesAndNo || _exact.Keys.Any(IsTyped);

    public static CategoryCodes Of(CategoryNames categories) => Cache.GetValue(categories, names => new(names));

    public static CategoryCodes Of(string[] classes) => new(new CategoryNames.Text(classes));

    public int? Find(string name)
    {
        if (_exact.TryGetValue(name, out int? exact))
        {
            return exact;
        }

        foreach ((Func<string, string?> formOf, Lazy<Dictionary<string, int?>> codes) in _loose)
        {
            if (formOf(name) is { } form && codes.Value.TryGetValue(form, out int? code))
            {
                return code;
            }
        }

        return null;
    }

    // 2134 is 02134 once a spreadsheet has saved it, 0.5 is 0.50, and a date is its midnight.
    private static string? NumberOrInstant(string name) =>
        ValueText.WholeNumber(name) is long number ? ValueText.Spell(number)
        : Fraction(name) is double fraction ? ValueText.Spell(fraction)
        : ValueText.ParseInstant(name) is double seconds ? ValueText.Spell(seconds, ColumnType.Timestamp)
        : null;

    private static double? Fraction(string name) =>
        ValueText.Parse(name, ColumnType.Number) is double number && double.IsFinite(number)
            && !double.IsInteger(number)
            ? number
            : null;

    private static bool IsTyped(string name) => NumberOrInstant(name) is not null
        || Spellings.IgnoringCase(name) is "TRUE" or "FALSE" || ValueText.Parse(name, ColumnType.Time) is not null;

    private static string? YesOrNo(string name) => BooleanWords.ParseWordOrBit(name)?.ToString();

    private Dictionary<string, int?> IndexBy(Func<string, string?> formOf)
    {
        Dictionary<string, int?> codes = new(StringComparer.Ordinal);
        foreach ((string name, int? code) in _exact)
        {
            if (code is not null && formOf(name) is { } form && !codes.TryAdd(form, code))
            {
                codes[form] = null;
            }
        }

        return codes;
    }
}
