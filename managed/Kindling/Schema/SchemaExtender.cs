using Kindling.Distributed;
using Kindling.Models;

namespace Kindling;

/// <summary>
/// Adds to an earlier model's schema what some more rows bring: categories, missing values, and types for features
/// that were empty. Nothing changes that its trees rely on.
/// </summary>
internal static class SchemaExtender
{
    /// <summary>Every worker makes the same call, and gets the same answer.</summary>
    public static ModelSchema Extend(
        ModelSchema earlier, DMatrix data, Worker? worker, CancellationToken cancellation)
    {
        Targets targets = TargetMatcher.Complete(data, earlier, isScored: true);
        ModelSchema declared = SchemaBuilder.Agree(data.Features.Declared, targets, worker);
        (FeatureSchema model, FeatureSchema columns) = (earlier.FeatureSet, declared.FeatureSet);
        int[]? sources = SchemaMatcher.FindColumns(earlier, data.Features);
        int SourceOf(int feature) => sources?[feature] ?? feature;
        ColumnSurvey own = SurveyFor(model, data.Features, targets, SourceOf, cancellation);
        ColumnSurvey survey = SchemaBuilder.Gather(own, data, worker);
        HashSet<int> empty = [.. survey.Empty ?? []];

        ColumnSchema Continued(int feature)
        {
            (ColumnSchema known, int column) = (model[feature], SourceOf(feature));
            bool isIdentifier =
                survey.Candidates.GetValueOrDefault(column) is { } count && Identifiers.IsIdentifier(count);
            if (known.WasEmpty && column < columns.Count && !isIdentifier)
            {
                // No tree looks at it, so it may still become anything.
                ColumnSchema fresh = SchemaBuilder.Describe(columns, column, survey, empty) with { Name = known.Name };
                return survey.Empty is null ? fresh with { Profile = known.Profile } : fresh;
            }

            CategoryCensus? census = MayGrow(known) && !isIdentifier
                ? survey.Categories.GetValueOrDefault(column)
                : null;
            CategoryNames? names = census?.Extend(known) ?? known.Names;
            return Remembering(known, columns.DetailsOf(column)) with { Names = names };
        }

        ColumnSchema usual = Remembering(model.UsualDetails, columns.UsualDetails);
        bool areAlike = model is { Details.Count: 0, Categories: null } && columns.Details.Count == 0;
        IEnumerable<ColumnSchema> continued = Enumerable.Range(0, model.Count).Select(Continued);
        FeatureSchema features = areAlike
            ? model with { UsualDetails = usual }
            : FeatureSchema.Of([.. continued], usual) with { Types = model.Types };
        string[]? listedClasses = targets.IsFromTable ? null : targets.ClassNames;
        return new ModelSchema(features) { Targets = Extend(earlier.Targets, declared.Targets, listedClasses) };
    }

    /// <summary>What some more rows hold in the columns of a model's features.</summary>
    private static ColumnSurvey SurveyFor(
        FeatureSchema model,
        FeatureSource data,
        Targets targets,
        Func<int, int> sourceOf,
        CancellationToken cancellation)
    {
        int[] features = [.. Enumerable.Range(0, model.Count)];
        HashSet<int> untyped = [.. features.Where(feature => model.DetailsOf(feature).WasEmpty).Select(sourceOf)];
        bool IsCategorical(int feature) => untyped.Contains(sourceOf(feature))
            ? data.Declared.IsCategorical(sourceOf(feature))
            : MayGrow(model[feature]);

        if (data.Table is null)
        {
            // Sparse data may be narrower than the model.
            IEnumerable<int> present = features.Where(feature => sourceOf(feature) < data.Declared.Count);
            int[] columns = [.. present.Where(IsCategorical).Select(sourceOf)];
            return ColumnSurvey.OfArrays(data, targets, columns, cancellation);
        }

        return ColumnSurvey.OfTable(
            data,
            targets,
            features.Select(feature => (sourceOf(feature), IsCategorical(feature))),
            untyped.Where(data.Table.Candidates.Contains).ToHashSet(),
            cancellation);
    }

    private static bool MayGrow(ColumnSchema feature) => feature.Names is not (null or CategoryNames.Unusable);

    private static TargetSchema Extend(TargetSchema earlier, TargetSchema given, string[]? listedClasses)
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
}
