using Kindling.Cli.Output;
using Kindling.Data;

namespace Kindling.Cli.Inputs;

/// <summary>The part that each column of a file plays, and how it is read.</summary>
internal sealed record Layout
{
    /// <summary>The columns of features. All those of a LIBSVM file are in one.</summary>
    public IReadOnlyList<ColumnRequest> Features { get; init; } = [];

    /// <summary>
    /// The number of features that a LIBSVM file must fit, if a model or the training rows have decided.
    /// </summary>
    public int? FeatureCount { get; init; }

    public IReadOnlyList<string> Labels { get; init; } = [];

    public ColumnType LabelType { get; init; } = ColumnType.Number;

    /// <summary>The label of each class, or null where labels are used as they stand.</summary>
    public IReadOnlyList<string>? Classes { get; init; }

    /// <summary>The features that hold category codes, and not names.</summary>
    public IReadOnlyList<string> Codes { get; init; } = [];

    /// <summary>The numbers and dates that a model remembers to mean a missing value.</summary>
    public string[]? Sentinels { get; init; }

    public string? Weight { get; init; }

    public string? Group { get; init; }

    public IReadOnlyList<string> BaseMargins { get; init; } = [];

    public ArrowColumns Parts => new()
    {
        Features = Features.Count == 0 ? null : [.. Features.Select(feature => feature.Name)],
        Categorical = Codes,
        Labels = Labels,
        Weight = Weight,
        Group = Group,
        BaseMargins = BaseMargins,
    };

    /// <summary>The columns that are not features.</summary>
    public IEnumerable<ColumnRequest> Others =>
        Roles.Targets(Parts, LabelType).Select(request => request.IsLabel ? request with { Known = Classes } : request);

    /// <summary>Classes that are plain whole numbers are read as numbers, since a file may spell 2 as 2,0.</summary>
    public static ColumnType TypeOfLabels(IReadOnlyList<string>? classes) =>
        classes is null || classes.All(IsPlainWholeNumber) ? ColumnType.Number : ColumnType.Text;

    /// <summary>The same, with the features that <c>--features</c> or <c>--drop</c> leaves to learn from.</summary>
    public Layout Choosing(DataFile file, string[] chosen, string[] dropped, Func<string, ColumnType> typeOf)
    {
        if (dropped.Except(file.ColumnNames).FirstOrDefault() is { } absent)
        {
            throw new UsageException(
                $"--drop names '{absent}', but {file.Path} has only {Wording.List(file.ColumnNames)}.");
        }

        HashSet<string> unwanted = [.. dropped];
        string[] features = chosen.Length == 0 ? [.. Roles.Unused(file, Parts).Where(name => !unwanted.Contains(name))]
            : dropped.Length == 0 ? chosen
            : throw new UsageException("give --features or --drop, not both.");
        return features.Length > 0
            ? this with { Features = [.. features.Select(name => new ColumnRequest(name, typeOf(name)))] }
            : throw new UsageException($"{file.Path}: no column is left to be a feature.");
    }

    /// <summary>The same, with the features and classes that a model remembers.</summary>
    public Layout For(Booster model, DataFile file, Terminal terminal)
    {
        string? group = Group ?? (Labels.Count > 0 && model.Objective.IsRanking() ? file.OwnGroup : null);
        if (model.Objective.IsRanking() && Labels.Count > 0 && group is null)
        {
            terminal.Warn("without --group, all rows count as one query.");
        }

        return this with
        {
            Features = Roles.Features(file, Parts, model),
            FeatureCount = model.FeatureCount,
            Sentinels = Roles.RememberedSentinels(model),
            Group = group,
            Classes = Labels.Count == 1 ? model.ClassNames : null,
            LabelType = TypeOfLabels(Labels.Count == 1 ? model.ClassNames : null),
        };
    }

    /// <summary>The same, for a model whose features are all numbers.</summary>
    public Layout ForNumbers(IReadOnlyList<string>? names, int count, DataFile file) => this with
    {
        Features =
        [
            .. Roles.FindFeatures(file, Parts, names, count).Select(each => new ColumnRequest(each, ColumnType.Number)),
        ],
        FeatureCount = count,
    };

    /// <summary>As <see cref="For"/>, but refuses flags that take a feature away from the model.</summary>
    public Layout Resuming(Booster model, DataFile file, Terminal terminal)
    {
        IEnumerable<string> unused = file.ColumnNames.Except(Features.Select(feature => feature.Name));
        return model.FeatureNames?.Intersect(unused).FirstOrDefault() is { } lost
            ? throw new UsageException($"the model to resume has the feature '{lost}', which the flags leave out.")
            : For(model, file, terminal);
    }

    private static bool IsPlainWholeNumber(string text) =>
        ColumnValues.Parse(text) is var number && double.IsInteger(number) && text == $"{number}";
}
