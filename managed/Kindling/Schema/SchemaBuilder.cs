using Kindling.Distributed;
using Kindling.Formats;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// Makes the schema that a training run starts with: the same on every worker, and as one process would make it from
/// the rows of all. <see cref="TaskChooser"/> adds the classes, and <see cref="Profiles"/> the values.
/// </summary>
internal static class SchemaBuilder
{
    /// <summary>The schema of a new model.</summary>
    /// <param name="data">This worker's rows.</param>
    /// <param name="worker">Null in a single process.</param>
    /// <param name="identifiers">The columns that were left out.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public static ModelSchema Build(
        DMatrix data, Worker? worker, out string[] identifiers, CancellationToken cancellation)
    {
        ModelSchema declared = Agree(data.Features.Declared, data.Targets, worker);
        ColumnSurvey survey = Gather(data.Features.Survey(cancellation), data, worker);
        FeatureSchema columns = declared.FeatureSet;
        HashSet<int> left =
            [.. survey.Candidates.Where(pair => Identifiers.IsIdentifier(pair.Value)).Select(pair => pair.Key)];
        identifiers = [.. left.Order().Select(columns.NameOf)];
        if (left.Count == columns.Count)
        {
            throw new DataValidationException(
                "It only identifies its rows, and no other feature is left. To train on it, list it as a feature.",
                column: identifiers[0]);
        }

        if (survey is { Categories.Count: 0, Empty: null or [] } && left.Count == 0)
        {
            return declared;
        }

        HashSet<int> empty = [.. survey.Empty ?? []];
        ColumnSchema[] features = [.. Enumerable.Range(0, columns.Count)
            .Where(column => !left.Contains(column))
            .Select(column => Describe(columns, column, survey, empty))];
        return declared with { FeatureSet = FeatureSchema.Of(features, columns.UsualDetails) };
    }

    /// <summary>An earlier model's schema, with what some more rows add to it.</summary>
    public static ModelSchema Continue(
        ModelSchema earlier, DMatrix data, Worker? worker, CancellationToken cancellation)
    {
        Targets targets = TargetMatcher.Complete(data, earlier, isScored: true);
        ModelSchema declared = Agree(data.Features.Declared, targets, worker);
        (FeatureSchema model, FeatureSchema columns) = (earlier.FeatureSet, declared.FeatureSet);
        int[]? sources = SchemaMatcher.FindColumns(earlier, data.Features);
        int SourceOf(int feature) => sources?[feature] ?? feature;
        ColumnSurvey survey = Gather(SurveyFor(model, data.Features, SourceOf, cancellation), data, worker);
        HashSet<int> empty = [.. survey.Empty ?? []];

        ColumnSchema Continued(int feature)
        {
            (ColumnSchema known, int column) = (model[feature], SourceOf(feature));
            bool isIdentifier =
                survey.Candidates.GetValueOrDefault(column) is { } count && Identifiers.IsIdentifier(count);
            if (known.WasEmpty && column < columns.Count && !isIdentifier)
            {
                // No tree looks at it, so it may still become anything.
                ColumnSchema fresh = Describe(columns, column, survey, empty) with { Name = known.Name };
                return survey.Empty is null ? fresh with { Profile = known.Profile } : fresh;
            }

            CategoryCensus? census = known.HasUsableNames && !isIdentifier
                ? survey.Categories.GetValueOrDefault(column)
                : null;
            CategoryNames? names = census?.Extend(known.Names!) ?? known.Names;
            return Remembering(known, columns.DetailsOf(column)) with { Names = names };
        }

        ColumnSchema usual = Remembering(model.UsualDetails, columns.UsualDetails);
        bool areAlike = model is { Details.Count: 0, Categories: null } && columns.Details.Count == 0;
        IEnumerable<ColumnSchema> continued = Enumerable.Range(0, model.Count).Select(Continued);
        FeatureSchema features = areAlike
            ? model with { UsualDetails = usual }
            : FeatureSchema.Of([.. continued], usual) with { Types = model.Types };
        string[]? listedClasses = targets.IsFromTable ? null : targets.ClassNames;
        return new ModelSchema(features) { Targets = Continue(earlier.Targets, declared.Targets, listedClasses) };
    }

    /// <summary>What some more rows hold in the columns of a model's features.</summary>
    private static ColumnSurvey SurveyFor(
        FeatureSchema model, FeatureSource data, Func<int, int> sourceOf, CancellationToken cancellation)
    {
        if (data.Table is null)
        {
            // An array holds codes, and where numbers are their own codes it may bring new ones.
            ColumnSurvey listed = ColumnSurvey.OfArrays(data.Declared);
            foreach (int feature in model.Described.Where(feature => !listed.Categories.ContainsKey(sourceOf(feature))))
            {
                if (model.CategoriesOf(feature) is { SeenCodes: not null } names)
                {
                    listed.Categories[sourceOf(feature)] =
                        CensusOfCodes(model[feature], names, data, sourceOf(feature));
                }
            }

            return listed;
        }

        int[] features = [.. Enumerable.Range(0, model.Count)];
        HashSet<int> untyped = [.. features.Where(feature => model.DetailsOf(feature).WasEmpty).Select(sourceOf)];
        bool IsCategorical(int feature) => untyped.Contains(sourceOf(feature))
            ? data.Declared.IsCategorical(sourceOf(feature))
            : model[feature].HasUsableNames;

        return ColumnSurvey.OfTable(
            data,
            features.Select(feature => (sourceOf(feature), IsCategorical(feature))),
            untyped.Where(data.Table.Candidates.Contains).ToHashSet(),
            cancellation);
    }

    private static CategoryCensus CensusOfCodes(
        ColumnSchema feature, CategoryNames names, FeatureSource data, int column)
    {
        string[] listed = names.AsText()!;
        IEnumerable<int> codes = data.Blocks.SelectMany(block => block.ValuesOf(column)).Distinct()
            .Where(value => float.IsInteger(value) && value is >= 0 and < CategoryNames.OwnCodes)
            .Where(value => value != data.Missing && !feature.MissingValues.Contains(value))
            .Select(value => (int)value);
        string[] found = [.. codes.Select(code => listed.ElementAtOrDefault(code) ?? ValueText.Spell(code))];
        return new CategoryCensus(found, CategorySource.Spelled);
    }

    private static TargetSchema Continue(TargetSchema earlier, TargetSchema given, string[]? listedClasses)
    {
        ColumnSchema[] Merge(ColumnSchema[] known, ColumnSchema[] own) =>
            own.Length == 0 ? known
            : own.Length != known.Length ? own
            : [.. known.Zip(own, (old, next) => Remembering(next, old) with { Name = next.Name ?? old.Name })];

        return given with
        {
            Labels = Merge(earlier.Labels, given.Labels),
            BaseMargins = Merge(earlier.BaseMargins, given.BaseMargins),
            Classes = earlier.Classes ?? listedClasses,
        };
    }

    private static ColumnSchema Describe(FeatureSchema columns, int column, ColumnSurvey survey, HashSet<int> empty)
    {
        CategoryCensus? census = survey.Categories.GetValueOrDefault(column);
        CategoryNames? names = census?.AssignCodes();

        // A sentinel is simply not among the categories, and must not be taken for the code of one.
        bool isSpelledAsText = census?.Source == CategorySource.Spelled && names is CategoryNames.Text;
        return columns[column] with
        {
            Names = names,
            MissingValues = isSpelledAsText ? [] : columns.DetailsOf(column).MissingValues,
            Profile = empty.Contains(column) ? ColumnProfile.Empty : null,
        };
    }

    /// <summary>A column, to which whatever meant missing to another does too.</summary>
    private static ColumnSchema Remembering(ColumnSchema column, ColumnSchema other) => column with
    {
        MissingValues = [.. column.MissingValues.Union(other.MissingValues).Order()],
        Notation = new ColumnNotation
        {
            DecimalComma = column.Notation.DecimalComma ?? other.Notation.DecimalComma,
            DayFirst = column.Notation.DayFirst ?? other.Notation.DayFirst,
            MissingWords =
                [.. column.Notation.MissingWords.Union(other.Notation.MissingWords).Order(StringComparer.Ordinal)],
        },
    };

    /// <summary>
    /// The columns as the first worker with rows declares them. One with none may not know their types.
    /// </summary>
    public static ModelSchema Agree(FeatureSchema features, Targets targets, Worker? worker)
    {
        var own = new ModelSchema(features) { Targets = targets.Schema with { Classes = null } };
        if (worker is null)
        {
            return own;
        }

        string[] all = worker.Gather(targets.RowCount == 0 ? "" : SchemaDocument.Write(own), SchemaJson.Default.String);
        return Array.Find(all, text => text != "") is { } first ? SchemaDocument.Read(first, features) : own;
    }

    private static ColumnSurvey Gather(ColumnSurvey own, DMatrix data, Worker? worker)
    {
        if (worker is null)
        {
            return own;
        }

        long[] rows = worker.Gather(data.RowCount, SchemaJson.Default.Int64);
        ColumnSurvey[] parts =
            [.. worker.Gather(own, SchemaJson.Default.ColumnSurvey).Where((_, rank) => rows[rank] > 0)];
        return parts is []
            ? throw new DataValidationException("No worker's training data has rows.")
            : ColumnSurvey.Merge(parts);
    }
}
