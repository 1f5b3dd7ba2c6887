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
internal sealed class MatrixRequest
{
    private readonly DataFile _file;
    private readonly ArrowColumns _given;

    /// <param name="file">The table.</param>
    /// <param name="columns">The parts that the user named, in any spelling that the file resolves.</param>
    public MatrixRequest(DataFile file, ArrowColumns columns)
    {
        string[] All(IEnumerable<string> names) => [.. names.SelectMany(file.Resolve)];
        string? One(string? name) => name is null ? null : file.Resolve(name).First();

        _file = file;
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

    /// <summary>Columns that play no part unless they are named, as the file spells them.</summary>
    public IReadOnlyCollection<string> Dropped { get; init; } = [];

    /// <summary>If not null, only its share of the rows is read.</summary>
    public Worker? Worker { get; init; }

    /// <summary>Whether the model takes only numbers, so that text is an error and no label is a class.</summary>
    public bool TakesOnlyNumbers { get; init; }

    public FileRows ReadToTrain(CancellationToken cancellation)
    {
        ArrowColumns parts = TakesOnlyNumbers ? _given : WithOwnGroup(_given);
        if (parts.Features is null)
        {
            _file.RefuseLaterColumns(Dropped);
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
        ColumnRequest[] features = _file.IsSparse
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
        ArrowColumns given = isScored && _given.Labels is [] && _file.OwnLabel is { } own
            ? _given with { Labels = [own] }
            : _given;
        ArrowColumns parts = WithOwnGroup(
            TargetMatcher.Complete(given, model, [.. _file.ColumnNames.Except(Dropped)], isScored));
        if (parts.BaseMargins is [] && model.Targets.BaseMargins is [var margin, ..])
        {
            throw Error(margin.Name, "the model was trained on top of base margins, so each row needs its own; "
                + (margin.Name is null ? "" : "add this column, or ") + $"{_file.Options.Advice.BaseMargins}.");
        }

        return isScored && parts.Labels is [] && model.Targets.LabelNames is { } labels
            ? throw _file.First.Absent(labels.Except(_file.ColumnNames).FirstOrDefault(labels[0]))
            : parts;
    }

    /// <summary>The columns of a model's features, in its order.</summary>
    private string[] FindFeatures(ModelSchema model, ArrowColumns parts)
    {
        if (_file.IsSparse)
        {
            return [LibSvmFile.Features];
        }

        FeatureSchema features = model.FeatureSet;
        var finder = new ColumnFinder(_file.ColumnNames, model);
        if (features.Names is { } names)
        {
            return [.. finder.FindNamedFeatures().Zip(
                names, (column, name) =>
                    column is null ? throw _file.First.Absent(name) : _file.ColumnNames[column.Value])];
        }

        if (finder.FindNumberedFeatures() is { } numbered)
        {
            return Array.ConvertAll(numbered, column => _file.ColumnNames[column]);
        }

        // A header that the model cannot check may have its columns in any order, or a label in place of a feature.
        bool hasNames = _file.First is not CsvFile { HasHeader: false } || _file.Options.ColumnNames is not null;
        string[] ordered = [.. parts.Features ?? Unused(parts)];
        string fix = $"name the columns f0 to f{features.Count - 1}, or {_file.Options.Advice.Order}.";
        return ordered.Length != features.Count
            ? throw Error(null, $"there are {Count(ordered.Length, "column")} for the model's "
                + $"{Count(features.Count, "feature")}, which have no names; {fix}")
            : hasNames && parts.Features is null
                ? throw Error(null, $"the model's features have no names to match with {QuotedList(ordered)}; {fix}")
                : ordered;
    }

    private ArrowColumns WithOwnGroup(ArrowColumns parts) =>
        parts is { Group: null, Labels.Count: > 0 } && !Dropped.Contains(_file.OwnGroup)
            ? parts with { Group = _file.OwnGroup }
            : parts;

    /// <summary>The columns that play no other part, and so are the features by default.</summary>
    private IEnumerable<string> Unused(ArrowColumns parts)
    {
        HashSet<string?> taken = [.. Dropped, _file.OwnLabel, _file.OwnGroup];
        return _file.ColumnNames.Where(name => !taken.Contains(name) && !parts.PlaysOtherPart(name));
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
            && _file.ColumnNames.Count(name => name == uses.Key) == 1)
        {
            throw Error(null, $"the column {Quote(uses.Key)} is named twice; it can play only one part.");
        }

        bool isPredicting = model is not null && parts.Labels is [];
        FileTable table = _file.Read(requests, Worker, parts.Group, cancellation, keepsTotals: isPredicting);
        return new FileRows(_file, table, parts, features, model);
    }

    private DataFileException Error(string? column, string cause) => new(_file.Path, null, column, cause);
}
