namespace Kindling.Data;

/// <summary>
/// How a message tells its reader to resolve an ambiguity: a program sets an option, and the tool takes a flag.
/// </summary>
internal sealed record Advice
{
    public static Advice ForCode { get; } = new()
    {
        Header = "set ReadOptions.HeaderLine",
        Names = "set ReadOptions.ColumnNames",
        Encoding = "set ReadOptions.Encoding",
        Decimal = "set ReadOptions.DecimalComma",
        DateOrder = "set ReadOptions.DayFirst",
        SkipUnlabelled = "set ReadOptions.SkipUnlabelled",
        Order = "list them in the model's order in ArrowColumns.Features",
        BaseMargins = "name their column in ArrowColumns.BaseMargins",
        Missing = word => $"add {Phrases.Quote(word)} to ReadOptions.Missing",
        NotMissing = word => $"add {Phrases.Quote(word)} to ReadOptions.NotMissing",
        Categorical = _ => "list it in ArrowColumns.Categorical",
        Drop = _ => "leave it out of the features",
    };

    public required string Header { get; init; }

    public required string Names { get; init; }

    public required string Encoding { get; init; }

    public required string Decimal { get; init; }

    public required string DateOrder { get; init; }

    public required string SkipUnlabelled { get; init; }

    public required string Order { get; init; }

    public required string BaseMargins { get; init; }

    public required Func<string, string> Missing { get; init; }

    public required Func<string, string> NotMissing { get; init; }

    public required Func<string, string> Categorical { get; init; }

    public required Func<string, string> Drop { get; init; }
}
