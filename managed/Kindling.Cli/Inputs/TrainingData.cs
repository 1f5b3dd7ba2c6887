using System.Text;
using Kindling.Cli.Launch;
using Kindling.Cli.Output;
using Kindling.Data;

namespace Kindling.Cli.Inputs;

/// <summary>A training file that has been read, with all that it decides: types, classes and the objective.</summary>
/// <param name="Input">The rows, or a worker's share of them.</param>
/// <param name="Layout">Their layout with every type settled, by which a validation file is read.</param>
/// <param name="Options">The parameters.</param>
internal sealed record TrainingData(Input Input, Layout Layout, BoosterOptions Options)
{
    // Larger numbers are ids or postcodes, and as codes they would leave most of their range empty.
    private const int CodeLimit = 1 << 16;

    private static readonly Dictionary<ColumnType, string> Conversions = new()
    {
        [ColumnType.Boolean] = "Booleans, as 1 and 0",
        [ColumnType.Date] = "Dates, as days since 1970",
        [ColumnType.Timestamp] = "Timestamps, as seconds since 1970",
        [ColumnType.Time] = "Times, as seconds since midnight",
    };

    /// <summary>The rows of the whole file.</summary>
    public long RowCount => Input.WholeRowCount;

    /// <summary>Settles what the command line left open, and says what it found and chose.</summary>
    public static TrainingData Settle(
        Input input, Layout asked, BoosterOptions options, bool hasObjective, bool ranked, Terminal terminal)
    {
        ColumnValues[] features = [.. asked.Features.Select(feature => input[feature.Name])];
        ColumnValues[] categorical = [.. features.Where(feature => feature.Categories is not null)];
        HashSet<string> codes = [.. categorical.Where(HoldsCodes).Select(feature => feature.Name)];
        if (categorical.Length > 0)
        {
            IEnumerable<string> sizes =
                categorical.Select(feature => $"{feature.Name} ({feature.Categories!.Count:N0})");
            terminal.Note($"Categorical: {Wording.List(sizes)}.");
        }

        foreach (IGrouping<ColumnType, ColumnValues> alike in features.GroupBy(feature => feature.Type))
        {
            if (Conversions.TryGetValue(alike.Key, out string? conversion))
            {
                terminal.Note($"{conversion}: {Wording.List(alike.Select(feature => feature.Name))}.");
            }
        }

        foreach (ColumnValues column in features.Concat(asked.Labels.Select(label => input[label])))
        {
            WarnOfTwins(column, terminal);
        }

        var labelling = new Labelling(input, asked.Labels);
        int? classCount = options.ClassCount is > 0 and int given ? given : null;
        if (!hasObjective)
        {
            (Objective chosen, string reason) = labelling.Choose(ranked, classCount);
            terminal.Note($"Chose {chosen.ToXGBoostName()}, because {reason}. For another, add -p objective=NAME.");
            options = options with { Objective = chosen };
        }

        string[]? classes = labelling.Classes(options.Objective, classCount);
        if (options.Objective.IsMulticlass() && classCount is null)
        {
            options = options with { ClassCount = labelling.ClassCount() };
        }

        Layout layout = asked with
        {
            Features = [.. features.Select(feature => codes.Contains(feature.Name)
                ? new ColumnRequest(feature.Name, ColumnType.Number)
                : new ColumnRequest(feature.Name, feature.Type) { Known = feature.Categories })],
            FeatureCount = input.FeatureCount,
            Codes = [.. codes],
            Classes = classes,
            LabelType = Layout.TypeOfLabels(classes),
        };
        return new TrainingData(input, layout, options);
    }

    /// <summary>Reads held-out rows, or a worker's share of them, as the training rows were read.</summary>
    public Input ReadValidation(DataFile file, Job? job, Terminal terminal, CancellationToken cancellationToken)
    {
        var heldOut = new Input(file, Layout, cancellationToken, job?.Worker);
        heldOut.WarnOfUnseen(Layout, terminal);
        return heldOut;
    }

    // 01, 001 and 1 are three categories but would be one code. So all are spelled as 1, or by pandas as 1.0.
    private static bool HoldsCodes(ColumnValues feature)
    {
        bool AllEndIn(string suffix) => feature.Categories!.All(name =>
            ColumnValues.Parse(name) is >= 0 and < CodeLimit and double code && name == $"{(int)code}{suffix}");
        return AllEndIn("") || AllEndIn(".0");
    }

    private static void WarnOfTwins(ColumnValues column, Terminal terminal)
    {
        string[]? twins = column.Categories?
            .GroupBy(name => name.Normalize(NormalizationForm.FormKC).TrimEnd('.'), StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(spellings => spellings.Count() > 1)?.ToArray();
        if (twins is not null)
        {
            terminal.Warn(
                $"column '{column.Name}' has both '{twins[0]}' and '{twins[1]}', which count as different values.");
        }
    }
}
