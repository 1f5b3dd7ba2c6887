using System.Text;
using Kindling.Data;

namespace Kindling.Cli.Output;

/// <summary>Says what a training file was found to hold, and what was chosen for it.</summary>
internal static class SchemaNotes
{
    private static readonly Dictionary<ColumnType, string> Plurals = new()
    {
        [ColumnType.Boolean] = "Booleans",
        [ColumnType.Date] = "Dates",
        [ColumnType.Timestamp] = "Timestamps",
        [ColumnType.Time] = "Times",
    };

    public static void Write(TrainingSchema chosen, Terminal terminal)
    {
        if (chosen.Identifiers is not [])
        {
            terminal.Note(
                $"Left out as an identifier of its row: {Phrases.List(chosen.Identifiers)}. "
                + "To learn from such a column, name it in --features.");
        }

        // The features of a LIBSVM file are plain numbers, and may be millions.
        ColumnSchema[] features = chosen.Schema.FeatureSet.Names is null ? [] : [.. chosen.Schema.Features];
        if (Array.FindAll(features, feature => feature.IsCategorical) is [_, ..] categorical)
        {
            IEnumerable<string> sizes = categorical.Select(each => $"{each.Name} ({each.Categories?.Count:N0})");
            terminal.Note($"Categorical: {Phrases.List(sizes)}.");
        }

        foreach (IGrouping<ColumnType, ColumnSchema> alike in features.GroupBy(feature => feature.Type))
        {
            if (Plurals.TryGetValue(alike.Key, out string? plural))
            {
                string unit = alike.First().Unit ?? "1 and 0";
                terminal.Note($"{plural}, as {unit}: {Phrases.List(alike.Select(feature => feature.Name!))}.");
            }
        }

        foreach (ColumnSchema column in features.Concat(chosen.Schema.Labels))
        {
            WarnOfTwins(column, terminal);
        }

        if (chosen.Task is { Reason: { } reason, Objective: var objective })
        {
            terminal.Note($"Chose {objective.ToXGBoostName()}, because {reason}. For another, add -p objective=NAME.");
        }
    }

    private static void WarnOfTwins(ColumnSchema column, Terminal terminal)
    {
        string[]? twins = column.Categories?
            .GroupBy(name => Spellings.IgnoringCase(name).Normalize(NormalizationForm.FormKC).TrimEnd('.'))
            .FirstOrDefault(spellings => spellings.Count() > 1)?.ToArray();
        if (twins is not null)
        {
            terminal.Warn(
                $"column '{column.Name}' has both '{twins[0]}' and '{twins[1]}', which count as different values.");
        }
    }
}
