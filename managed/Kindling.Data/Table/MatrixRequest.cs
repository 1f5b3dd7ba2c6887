using Kindling.Data.Csv;
using Kindling.Data.LibSvm;
using Kindling.Distributed;
using Kindling.Models;
using static Kindling.Phrases;

namespace Kindling.Data.Table;

/// <summary>What the rows that are read for a model are for.</summary>
internal enum ReadingPurpose
{
    Predicting,

    /// <summary>They need labels, and have weights and queries if the file has the model's.</summary>
    Scoring,

    /// <summary>As for scoring, and they may bring new categories.</summary>
    Continuing,
}

/// <summary>Decides which columns of a file a matrix needs, and as what type each is read.</summary>
internal sealed record MatrixRequest
{
    private readonly ArrowColumns _given;

    /// <param name="file">The table.</param>
    /// <param name="columns">The parts that the user named, in any spelling that the file resolves.</param>
    public MatrixRequest(DataFile file, ArrowColumns columns)
    {
        string[] All(IEnumerable<string> names) => [.. names.SelectMany(file.Resolve)];
        string? One(string? name) => name is null ? null : file.Resolve(name).First();

        File = file;
        _given = new ArrowColumns
        {
            Labels = All(columns.Labels),
            Features = columns.Features is null ? null : All(columns.Features),
            Categorical = All(columns.Categorical),
            Weight = One(columns.Weight),
            Group = One(columns.Group),
            BaseMargins = All(columns.BaseMargins),
            Indexes = file.First.Indexes,
        };
    }

    public DataFile File { get; }

    /// <summary>Columns that play no part unless they are named, as the file spells them.</summary>
    public IReadOnlyCollection<string> Dropped { get; init; } = [];

    /// <summary>If not null, only its share of the rows is read.</summary>
    public Worker? Worker { get; init; }

    /// <summary>Whether the model takes only numbers, so that text is an error and no label is a class.</summary>
    public bool TakesOnlyNumbers { get; init; }

    /// <summary>If not, the groups only decide which rows are held out, and their rows need not be adjacent.</summary>
    public bool GroupsAreQueries { get; init; } = true;

    /// <summary>A column that puts the rows in order, as the file spells it. It may be a feature too.</summary>
    public string? Time { get; init; }

    public FileRows ReadToTrain(CancellationToken cancellation)
    {
        ArrowColumns parts = TakesOnlyNumbers ? _given : WithOwnGroup(_given);
        if (parts.Features is null)
        {
            File.RefuseLaterColumns(Dropped);
        }

        string[] features = [.. parts.Features ?? Unused(parts)];
        if (features.Length == 0)
        {
            throw Error(null, "no column is left to be a feature.");
        }

        string[] mayBeCategorical = [.. features, .. parts.Labels is [_] ? parts.Labels : []];
        if (parts.Categorical.Except(mayBeCategorical).FirstOrDefault() is { } stray)
        {
            throw Error(stray, "it is marked as categorical, but is not a feature.");
        }

        if (parts.Labels.Contains(Time))
        {
            throw Error(Time, "it is the label, so it cannot also be the time by which rows are held out.");
        }

        HashSet<string> categorical = [.. parts.Categorical];
        ColumnType TypeOf(string name) =>
            TakesOnlyNumbers ? ColumnType.Number : categorical.Contains(name) ? ColumnType.Text : ColumnType.Inferred;

        ColumnType labelType = parts.Labels is [string label] ? TypeOf(label) : ColumnType.Number;
        return Read(
            parts with
            {
                Categorical = [.. parts.Categorical.Except(parts.Labels)],
                Unread = [.. Unused(parts).Except(features)],
            },
            [.. features.Select(name => new ColumnRequest(name, TypeOf(name)))],
            Targets(parts, labelType, TargetSchema.None),
            null,
            cancellation);
    }

    public FileRows ReadFor(ModelSchema model, ReadingPurpose purpose, CancellationToken cancellation)
    {
        ArrowColumns parts = FindTargets(model, isScored: purpose != ReadingPurpose.Predicting);
        string[] names = FindFeatures(model, parts);
        ColumnRequest[] features = File.IsSparse
            ? [new ColumnRequest(LibSvmFile.Features, ColumnType.Number)]
            : [.. names.Zip(model.Features, (name, feature) => Feature(name, feature, purpose))];

        bool hasTextClasses = parts.Labels is [_] && model.Targets.Classes?.All(IsExactInteger) == false;

        // Only a model with no names needs to be told that the columns are in its order.
        ArrowColumns matched = parts with
        {
            Features = model.FeatureSet.Names is null ? names : null,
            Categorical = [.. features.Where(feature => feature.Type == ColumnType.Text).Select(feature => feature.Name)
                .Intersect(parts.Categorical)],
        };
        return Read(
            matched,
            features,
            Targets(parts, hasTextClasses ? ColumnType.Text : ColumnType.Number, model.Targets),
            model.FeatureSet,
            cancellation);
    }

    // Such classes are read as numbers, since a file may spell 2 as 2,0. Labels are float32.
    private static bool IsExactInteger(string name) =>
        ValueText.PlainInteger(name) is long number && (long)(float)number == number;

    /// <summary>The columns that are not features. A group is text, so that long ids keep every digit.</summary>
    private static IEnumerable<ColumnRequest> Targets(ArrowColumns parts, ColumnType labelType, TargetSchema model)
    {
        ILookup<ColumnRole, ColumnSchema> trained = model.Columns.ToLookup(column => column.Role);
        ColumnRequest Request(ColumnSchema column, int placeInRole) =>
            new(column.Name!, column.Role == ColumnRole.Label ? labelType : column.Type)
            {
                IsLabel = column.Role == ColumnRole.Label,
                IsRequired = true,
                Trained = trained[column.Role].ElementAtOrDefault(placeInRole),
            };

        return TargetSchema.Of(parts).Columns.GroupBy(column => column.Role).SelectMany(role => role.Select(Request));
    }

    private ColumnRequest Feature(string name, ColumnSchema feature, ReadingPurpose purpose)
    {
        // A column that training had no value for has no type yet. Text holds anything, and no tree will look at it.
        bool takesType = purpose == ReadingPurpose.Continuing && !_given.Categorical.Contains(name);
        ColumnType type = feature switch
        {
            { WasEmpty: true } => takesType ? ColumnType.Inferred : ColumnType.Text,
            { HasUsableNames: true } => ColumnType.Text,
            { Type: ColumnType.Inferred } => ColumnType.Number,
            _ => feature.Type,
        };
        return new ColumnRequest(name, type) { Trained = feature };
    }

    private ArrowColumns FindTargets(ModelSchema model, bool isScored)
    {
        ArrowColumns given = isScored && _given.Labels is [] && File.OwnLabel is { } own
            ? _given with { Labels = [own] }
            : _given;
        ArrowColumns parts = WithOwnGroup(
            TargetMatcher.Complete(given, model, [.. File.ColumnNames.Except(Dropped)], isScored));
        if (parts.BaseMargins is [] && model.Targets.BaseMargins is [var margin, ..])
        {
            throw Error(margin.Name, "the model was trained on top of base margins, so each row needs its own; "
                + (margin.Name is null ? "" : "add this column, or ") + $"{File.Options.Advice.BaseMargins}.");
        }

        return isScored && parts.Labels is [] && model.Targets.LabelNames is { } labels
            ? throw File.First.Absent(labels.Except(File.ColumnNames).FirstOrDefault(labels[0]))
            : parts;
    }

    /// <summary>The columns of a model's features, in its order.</summary>
    private string[] FindFeatures(ModelSchema model, ArrowColumns parts)
    {
        if (File.IsSparse)
        {
            return [LibSvmFile.Features];
        }

        FeatureSchema features = model.FeatureSet;
        var finder = new ColumnFinder(File.ColumnNames, model);
        if (features.Names is { } names)
        {
            return [.. finder.FindNamedFeatures().Zip(
                names, (column, name) =>
                    column is null ? throw File.First.Absent(name) : File.ColumnNames[column.Value])];
        }

        if (finder.FindNumberedFeatures() is { } numbered)
        {
            return Array.ConvertAll(numbered, column => File.ColumnNames[column]);
        }

        // A header that the model cannot check may have its columns in any order, or a label in place of a feature.
        bool hasNames = File.First is not CsvFile { HasHeader: false } || File.Options.ColumnNames is not null;
        string[] ordered = [.. parts.Features ?? Unused(parts)];
        string fix = $"name the columns f0 to f{features.Count - 1}, or {File.Options.Advice.Order}.";
        return ordered.Length != features.Count
            ? throw Error(null, $"there are {Count(ordered.Length, "column")} for the model's "
                + $"{Count(features.Count, "feature")}, which have no names; {fix}")
            : hasNames && parts.Features is null
                ? throw Error(null, $"the model's features have no names to match with {QuotedList(ordered)}; {fix}")
                : ordered;
    }

    private ArrowColumns WithOwnGroup(ArrowColumns parts) =>
        parts is { Group: null, Labels.Count: > 0 } && !Dropped.Contains(File.OwnGroup)
            ? parts with { Group = File.OwnGroup }
            : parts;

    /// <summary>The columns that play no other part, and so are the features by default.</summary>
    private IEnumerable<string> Unused(ArrowColumns parts)
    {
        HashSet<string?> taken = [.. Dropped, File.OwnLabel, File.OwnGroup];
        return File.ColumnNames.Where(name => !taken.Contains(name) && !parts.PlaysOtherPart(name));
    }

    private FileRows Read(
        ArrowColumns parts,
        ColumnRequest[] features,
        IEnumerable<ColumnRequest> targets,
        FeatureSchema? model,
        CancellationToken cancellation)
    {
        ColumnRequest[] requests = [.. features, .. targets];
        if (requests.GroupBy(request => request.Name).FirstOrDefault(uses => uses.Count() > 1) is { } uses
            && File.ColumnNames.Count(name => name == uses.Key) == 1)
        {
            throw Error(null, $"the column {Quote(uses.Key)} is named twice; it can play only one part.");
        }

        bool isPredicting = model is not null && parts.Labels is [];
        string? queries = GroupsAreQueries ? parts.Group : null;

        // The time is read apart from a feature of the same name, which may be categorical.
        ColumnRequest[] time = Time is null ? [] : [new(Time, ColumnType.Number) { IsRequired = true, IsTime = true }];
        FileTable table = File.Read([.. requests, .. time], Worker, queries, cancellation, keepsTotals: isPredicting);
        return new FileRows(File, table, parts with { Group = queries }, features, model)
        {
            // A group's place among the names of all workers' rows is the same on each.
            GroupIds = queries == parts.Group ? [] : [.. table.Numbers(parts.Group!).Select(place => (long)place)],
            Times = Time is null ? [] : [.. table.NumbersOfLast()],
        };
    }

    private DataFileException Error(string? column, string cause) => new(File.Path, null, column, cause);
}
