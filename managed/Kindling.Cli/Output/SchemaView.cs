using System.Text.Json.Nodes;
using Kindling.Data;

namespace Kindling.Cli.Output;

/// <summary>A model's schema, as <c>inspect</c> shows it.</summary>
internal static class SchemaView
{
    /// <summary>The headings of <see cref="Details"/>.</summary>
    public static string[] Headings => ["Missing", "In training", "Read with"];

    public static string Role(ColumnSchema column) =>
        column.Role == ColumnRole.BaseMargin ? "base margin" : Word(column.Role);

    public static string Type(ColumnSchema column) => column switch
    {
        { Role: ColumnRole.Label, Categories: { } classes } => Phrases.Count(classes.Count, "class", "classes"),
        { Categories: { } names } => Phrases.Count(names.Count, "category", "categories"),
        { IsCategorical: true } => "category codes",
        { Type: ColumnType.Inferred } => "number",
        _ => Word(column.Type),
    };

    public static string[] Details(ColumnSchema column) =>
    [
        column.Profile is { } profile ? $"{profile.MissingShare:0.#%}" : "",
        Values(column),
        string.Join(", ", Reading(column)),
    ];

    public static JsonObject ToJson(ColumnSchema column) => new()
    {
        ["name"] = column.Name,
        ["role"] = Role(column).Replace(' ', '_'),
        ["type"] = Word(column.Type),
        ["unit"] = column.Unit,
        ["categorical"] = column.IsCategorical,
        ["categories"] = Json.Strings(column.Categories),
        ["missing_values"] = Json.Numbers(column.MissingValues.Select(Shortest)),
        ["notation"] = new JsonObject
        {
            ["decimal_comma"] = column.Notation.DecimalComma,
            ["day_first"] = column.Notation.DayFirst,
            ["missing_words"] = Json.Strings(column.Notation.MissingWords),
        },
        ["profile"] = column.Profile is not { } profile ? null : new JsonObject
        {
            ["count"] = profile.Count,
            ["missing_share"] = profile.MissingShare,
            ["minimum"] = Json.Number(Shortest(profile.Minimum ?? float.NaN)),
            ["maximum"] = Json.Number(Shortest(profile.Maximum ?? float.NaN)),
            ["quartiles"] = Json.Numbers(profile.Quartiles.Select(Shortest)),
            ["commonest"] = new JsonArray([.. profile.Commonest.Select(
                category => new JsonObject { ["name"] = category.Name, ["share"] = category.Share })]),
        },
    };

    private static string Word(Enum value) => value.ToString().ToLowerInvariant();

    // The double that the float's own digits spell: 0.1, and not 0.10000000149011612.
    private static double Shortest(float value) => ValueText.Parse(ValueText.Spell(value), ColumnType.Number)!.Value;

    private static string Values(ColumnSchema column)
    {
        string Show(float value) => column.Type is ColumnType.Number or ColumnType.Inferred
            ? Wording.Score(value)
            : ValueText.Spell(value, column.Type);

        return column.Profile switch
        {
            { Commonest: [_, ..] commonest } =>
                string.Join(", ", commonest.Take(3).Select(category => $"{category.Name} {category.Share:0%}")),
            { Minimum: float least, Maximum: float most, Quartiles: [_, float median, _] } =>
                $"{Show(least)} to {Show(most)}, median {Show(median)}",
            _ => "",
        };
    }

    private static IEnumerable<string> Reading(ColumnSchema column)
    {
        IEnumerable<string> missing = column.Notation.MissingWords is [_, ..] words
            ? words
            : column.MissingValues.Select(ValueText.Spell);
        string?[] parts =
        [
            column.Notation.DecimalComma is bool comma ? (comma ? "decimal comma" : "decimal point") : null,
            column.Notation.DayFirst is bool day ? (day ? "day first" : "month first") : null,
            .. missing.Select(word => $"{word} as missing"),
        ];
        return parts.OfType<string>();
    }
}
