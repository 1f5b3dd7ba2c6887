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
        ColumnSurvey survey = Gather(data.Survey(cancellation), data, worker);
        FeatureSchema columns = declared.FeatureSet;
        HashSet<int> left =
            [.. survey.Candidates.Where(pair => Identifiers.IsIdentifier(pair.Value)).Select(pair => pair.Key)];
        identifiers = [.. left.Order().Select(columns.NameOf)];
        if (left.Count > 0 && left.Count == columns.Count)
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

    /// <summary>A column as a new model has it.</summary>
    public static ColumnSchema Describe(FeatureSchema columns, int column, ColumnSurvey survey, HashSet<int> empty)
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

    /// <summary>The survey of all workers' rows.</summary>
    public static ColumnSurvey Gather(ColumnSurvey own, DMatrix data, Worker? worker)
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
