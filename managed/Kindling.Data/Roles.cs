using Kindling.Data.Text;
using static Kindling.Data.Phrases;

namespace Kindling.Data;

/// <summary>How to read a column, given the part that it plays.</summary>
internal static class Roles
{
    /// <summary>The same parts, with names as the file spells them, and with the queries of a LIBSVM file.</summary>
    public static ArrowColumns Resolve(DataFile file, ArrowColumns columns)
    {
        string[] All(IEnumerable<string> names) => [.. names.SelectMany(file.Resolve)];
        string? One(string? name) => name is null ? null : file.Resolve(name).First();
        return new ArrowColumns
        {
            Labels = All(columns.Labels),
            Features = columns.Features is null ? null : All(columns.Features),
            Categorical = All(columns.Categorical),
            Weight = One(columns.Weight),
            Group = One(columns.Group) ?? (columns.Labels.Count > 0 ? file.OwnGroup : null),
            BaseMargins = All(columns.BaseMargins),
        };
    }

    /// <summary>The columns that are not features. A group is text, so that long ids keep every digit.</summary>
    public static IEnumerable<ColumnRequest> Targets(ArrowColumns columns, ColumnType labelType) =>
        columns.Labels.Select(name => new ColumnRequest(name, labelType) { IsLabel = true })
            .Concat(columns.BaseMargins.Append(columns.Weight).OfType<string>()
                .Select(name => new ColumnRequest(name, ColumnType.Number)))
            .Concat(columns.Group is null ? [] : [new ColumnRequest(columns.Group, ColumnType.Text)])
            .Select(request => request with { IsRequired = true });

    /// <summary>The features to train on.</summary>
    public static ColumnRequest[] Features(DataFile file, ArrowColumns columns)
    {
        HashSet<string> categorical = [.. columns.Categorical];
        string[] names = [.. columns.Features ?? Unused(file, columns)];
        return categorical.Except([.. names, .. columns.Labels]).FirstOrDefault() is { } stray
            ? throw new DataFileException(file.Path, null, stray, "it is marked as categorical, but is not a feature.")
            : [.. names.Select(
                name => new ColumnRequest(name, categorical.Contains(name) ? ColumnType.Text : ColumnType.Inferred))];
    }

    /// <summary>A model's features, each of the type that it remembers.</summary>
    public static ColumnRequest[] Features(DataFile file, ArrowColumns columns, Booster model)
    {
        Func<string, ColumnType> typeOf = RememberedTypes(model);
        IEnumerable<string> names = FindFeatures(file, columns, model.FeatureNames, model.FeatureCount);
        return [.. names.Select((name, feature) => !file.IsSparse && model.GetCategories(feature) is { } known
            ? new ColumnRequest(name, ColumnType.Text) { Known = known }
            : new ColumnRequest(name, typeOf(name)))];
    }

    /// <summary>The numbers and dates that stood for a missing value in training, if any did.</summary>
    public static string[]? RememberedSentinels(Booster model) => model.Model.Sentinels();

    /// <summary>The same columns, in which what meant a missing value to a model's training still does.</summary>
    public static ColumnRequest[] WithSentinels(IEnumerable<ColumnRequest> columns, string[]? sentinels) =>
        [.. columns.Select(column => column with { Sentinels = sentinels })];

    /// <summary>The type that training found for each feature that is not text, by its name.</summary>
    public static Func<string, ColumnType> RememberedTypes(Booster model)
    {
        Dictionary<string, string> types = model.Model.ColumnTypes() ?? [];
        return name => Enum.TryParse(types.GetValueOrDefault(name), ignoreCase: true, out ColumnType type)
            ? type
            : ColumnType.Number;
    }

    /// <summary>The columns that play no other part, and so are the features by default.</summary>
    public static IEnumerable<string> Unused(DataFile file, ArrowColumns columns)
    {
        HashSet<string?> taken =
            [.. Targets(columns, ColumnType.Number).Select(request => request.Name), file.OwnLabel, file.OwnGroup];
        return file.ColumnNames.Where(name => !taken.Contains(name));
    }

    /// <summary>The columns of a model's features. Those without names are f0, f1 and so on, or go by order.</summary>
    public static string[] FindFeatures(DataFile file, ArrowColumns columns, IReadOnlyList<string>? given, int count)
    {
        if (file.IsSparse)
        {
            return [LibSvmFile.Features];
        }

        string[] names = [.. given ?? Enumerable.Range(0, count).Select(feature => $"f{feature}")];
        if (given is not null || names.All(name => file.First.Match(name) is [_]))
        {
            return names;
        }

        string[] remaining = [.. columns.Features ?? Unused(file, columns)];
        if (remaining.Length != names.Length)
        {
            throw new DataFileException(
                file.Path,
                null,
                null,
                $"there are {Count(remaining.Length, "column")} for the model's {Count(names.Length, "feature")}, "
                + "which have no names; give those columns alone and in order, "
                + $"or name them f0 to f{names.Length - 1}.");
        }

        file.Options.Warn(file.Path, null, "the model's features have no names, so the columns are taken in order.");
        return remaining;
    }
}
