using Kindling.Data;
using Kindling.Models;

namespace Kindling.Formats.XGBoost;

/// <summary>The attributes that hold a model's schema. XGBoost carries them along untouched.</summary>
internal static class SchemaSection
{
    private const string SchemaKey = ModelAttributes.Prefix + "schema";

    // These two are plain lists, for programs that open the file in XGBoost.
    private const string ClassesKey = ModelAttributes.Prefix + "classes";
    private const string LabelsKey = ModelAttributes.Prefix + "labels";

    // Format 1 had these in place of the schema.
    private const string ColumnTypesKey = ModelAttributes.Prefix + "column_types";
    private const string MissingKey = ModelAttributes.Prefix + "missing";
    private const string ZeroIsMissingKey = "mlnet_zero_is_missing";

    /// <summary>
    /// Moves the schema out of a model's attributes. A file that has none gets the one that it implies.
    /// </summary>
    public static Model Read(Model model)
    {
        ModelSchema schema = model.Attributes.TryGetValue(SchemaKey, out string? text)
            ? WithoutStaleProfiles(ReadDocument(text, model), model)
            : Implied(model);
        return model with
        {
            Schema = schema with { Targets = schema.Targets with { Classes = model.ReadNames(ClassesKey) } },
            Attributes = model.Attributes.RemoveRange(
                [SchemaKey, ClassesKey, LabelsKey, ColumnTypesKey, MissingKey, ZeroIsMissingKey]),
        };
    }

    /// <summary>The model with its schema among its attributes, as a file has it.</summary>
    public static Model Write(Model model)
    {
        TargetSchema targets = model.Schema.Targets;
        Model named = model.WithNames(ClassesKey, targets.Classes).WithNames(LabelsKey, targets.LabelNames);
        string text = SchemaDocument.Write(model.Schema, model.Trees.Count);

        // An imported model stays as it came.
        return model.Schema.DataDigest is null && text == SchemaDocument.Write(ImpliedByNames(named))
            ? named
            : named with { Attributes = named.Attributes.SetItem(SchemaKey, text) };
    }

    /// <summary>The schema that a model would get if it were saved with none.</summary>
    private static ModelSchema ImpliedByNames(Model model)
    {
        FeatureSchema bare = model.Features with { Details = FeatureSchema.NoDetails };
        return Read(model with { Features = bare }).Schema;
    }

    private static ModelSchema ReadDocument(string text, Model model)
    {
        try
        {
            return SchemaDocument.Read(text, model.Features, model.Trees.Count);
        }
        catch (ModelFormatException error)
        {
            throw new ModelFormatException($"The model's attribute {SchemaKey} cannot be read. {error.Message}", error);
        }
    }

    // XGBoost may have added trees since, on a feature that was empty.
    private static ModelSchema WithoutStaleProfiles(ModelSchema schema, Model model)
    {
        FeatureSchema features = schema.FeatureSet;
        int[] empty = [.. features.Details.Keys.Where(feature => features.DetailsOf(feature).WasEmpty)];
        return empty is [] ? schema : schema with
        {
            FeatureSet = features.WithDetails(
                empty.Intersect(model.UsedFeatures()), feature => features.DetailsOf(feature) with { Profile = null }),
        };
    }

    private static ModelSchema Implied(Model model)
    {
        string[]? labels = model.ReadNames(LabelsKey);
        Dictionary<string, string> types = model.ReadPairs(ColumnTypesKey) ?? [];
        var notation = new ColumnNotation { MissingWords = model.ReadNames(MissingKey) ?? [] };
        float[] zero = model.Attributes.ContainsKey(ZeroIsMissingKey) ? [0] : [];
        ColumnSchema Column(ColumnType type) => new()
        {
            Type = type,
            Notation = notation,
            MissingValues = [.. notation.MissingWords
                .Select(word => ValueText.Parse(word, type == ColumnType.Inferred ? ColumnType.Number : type))
                .OfType<double>().Select(value => (float)value), .. zero],
        };

        // Format 1 named the labels of every table, but recorded dates and times only if they came from a file.
        FeatureSchema features = model.Features with
        {
            UsualDetails = Column(labels is null ? ColumnType.Number : ColumnType.Inferred),
        };
        ColumnType? TypeOf(int feature) =>
            features.CategoriesOf(feature) is not null ? ColumnType.Text
            : Enum.TryParse(types.GetValueOrDefault(features.NameOf(feature)), ignoreCase: true, out ColumnType type)
                && Enum.IsDefined(type) ? type
            : null;

        int named = types.Count + notation.MissingWords.Count == 0 ? 0 : features.Names?.Length ?? 0;
        return new ModelSchema(features.WithDetails(
            Enumerable.Range(0, named).Where(feature => TypeOf(feature) is not null),
            feature => TypeOf(feature) is ColumnType.Text
                ? Column(ColumnType.Text) with { MissingValues = [] }
                : Column(TypeOf(feature)!.Value)))
        {
            Targets = TargetSchema.Of(new ArrowColumns { Labels = labels ?? [] })
                .Select(label => label with { Notation = notation }),
        };
    }
}
