using System.Text.Json;
using System.Text.Json.Nodes;

namespace Kindling.Cli.Output;

/// <summary>What an automatic fit chose and how well that did, as text and as JSON.</summary>
internal static class FitView
{
    /// <summary>The value as a flag or JSON spells it.</summary>
    public static string Word(Enum value) => JsonNamingPolicy.SnakeCaseLower.ConvertName($"{value}");

    /// <summary>The members of the blend, and then the score.</summary>
    public static void Print(FitReport fit, long? rows, Terminal terminal)
    {
        FitCandidate[] members = Members(fit);
        string[] shared = members.Length < 2
            ? []
            : [.. members[0].Parameters.Where(value => members.All(member => member.Parameters.Contains(value)))];
        string[] Row(FitCandidate member) =>
        [
            member.Name, $"{member.Weight:0.##}", $"{member.Rounds}",
            string.Join(' ', member.Parameters.Except(shared)),
        ];

        terminal.Output.WriteLine($"Chose {Choice(fit)}:");
        string[][] all = shared is [] ? [] : [["(all)", "", "", string.Join(' ', shared)]];
        terminal.Table(["Candidate", "Weight", "Rounds", "Parameters"], [.. members.Select(Row), .. all]);
        terminal.Output.WriteLine(
            $"Held-out {Phrases.Printable(fit.Metric)}: {Wording.Score(fit.Score)}, against "
            + $"{Wording.Score(fit.ConstantScore)} for a constant, on {HeldOut(fit)}.");
        if (fit.SearchedRows < rows)
        {
            terminal.Output.WriteLine(
                $"The search saw a sample of {Phrases.Count(fit.SearchedRows, "row")}, and the model was fitted on all "
                + $"{Phrases.Number(rows.Value)}.");
        }
    }

    public static string Choice(FitReport fit) =>
        $"{Members(fit).Length} of {Phrases.Count(fit.Candidates.Count, "candidate")}, at {Word(fit.Effort)} effort";

    public static string HeldOut(FitReport fit)
    {
        string rows = Phrases.Count(fit.HeldOutRows, "row");
        return fit.HeldOutBy switch
        {
            HoldOutKind.Groups => $"{rows} in whole groups",
            HoldOutKind.Time => $"the latest {rows}",
            HoldOutKind.Validation => $"{rows} given for validation",
            _ => $"{rows} drawn at random",
        };
    }

    public static JsonObject? ToJson(FitReport? fit) => fit is null ? null : new()
    {
        ["effort"] = Word(fit.Effort),
        ["metric"] = fit.Metric,
        ["score"] = Json.Number(fit.Score),
        ["constant_score"] = Json.Number(fit.ConstantScore),
        ["held_out_by"] = Word(fit.HeldOutBy),
        ["held_out_rows"] = fit.HeldOutRows,
        ["searched_rows"] = fit.SearchedRows,
        ["candidates"] = new JsonArray([.. fit.Candidates.Select(ToJson)]),
    };

    private static JsonObject ToJson(FitCandidate candidate) => new()
    {
        ["name"] = candidate.Name,
        ["weight"] = Json.Number(candidate.Weight),
        ["rounds"] = candidate.Rounds,
        ["score"] = Json.Number(candidate.Score),
        ["parameters"] = Json.Object(candidate.Parameters
            .Select(ParameterTable.Split)
            .Select(pair => (pair.Key, (JsonNode?)pair.Value))),
    };

    private static FitCandidate[] Members(FitReport fit) =>
        [.. fit.Candidates.Where(candidate => candidate.Weight > 0).OrderByDescending(candidate => candidate.Weight)];
}
