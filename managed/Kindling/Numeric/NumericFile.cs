using System.Text.Encodings.Web;
using System.Text.Json;
using Kindling.Data;
using Kindling.Formats;
using Kindling.Models;

namespace Kindling;

/// <summary>The file of a <see cref="NumericModel"/>: one JSON object, with its kind and a version.</summary>
internal static class NumericFile
{
    public const string KindMember = "kindlingModel";

    private const int Version = 1;

    private const string SchemaMember = "schema";

    private const string OriginsMember = "origins";

    // What a file with no schema implies.
    private static readonly ColumnSchema Untyped = ColumnSchema.Numbers with { Type = ColumnType.Inferred };

    private static readonly Kind[] Kinds =
    [
        new("kmeans", "a k-means model", typeof(KMeansClusterer), KMeansClusterer.Read),
        new("pca", "a PCA model", typeof(PrincipalComponents), PrincipalComponents.Read),
        new("linearRegression", "a linear regression", typeof(LinearRegressor), LinearRegressor.Read),
    ];

    /// <summary>The words for the model that <see cref="KindMember"/> names.</summary>
    public static string Describe(string kind) =>
        Array.Find(Kinds, known => known.Name == kind)?.Words ?? $"a '{Field.Excerpt(kind)}' model";

    public static T Load<T>(string path)
        where T : NumericModel
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete);
        return Read<T>(file);
    }

    public static T Read<T>(Stream stream)
        where T : NumericModel
    {
        ArgumentNullException.ThrowIfNull(stream);
        Field document = Parse(stream);
        if (document.Find(KindMember) is null)
        {
            throw NotNumeric(document.Find("learner") is not null);
        }

        int version = document["version"].Parse(Syntax.Integer(0));
        if (version != Version)
        {
            throw new ModelFormatException(FormattableString.Invariant(
                $"The model file has version {version}, but this release of Kindling reads version {Version}."));
        }

        Kind kind = Kinds[document[KindMember].Choose(Array.ConvertAll(Kinds, known => known.Name))];
        int count = document["featureCount"].Parse(Syntax.Integer(1));
        var features = new FeatureSchema { Count = count, Names = ReadNames(document.Find("featureNames"), count) };
        features = document.Find(SchemaMember) is { } schema
            ? SchemaDocument.Read(schema.Text, features).FeatureSet
            : features with { UsualDetails = Untyped };
        double[]? origins = document.Find(OriginsMember)?.Doubles(count);
        return kind.Read(document, features, origins) as T ?? throw new ModelFormatException(
            $"The file is {kind.Words}, not {Kinds.First(known => known.Type == typeof(T)).Words}.");
    }

    public static void Write(NumericModel model, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var writer = new Utf8JsonWriter(stream, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        writer.WriteStartObject();
        writer.WriteString(KindMember, Kinds.First(kind => kind.Type == model.GetType()).Name);
        writer.WriteNumber("version", Version);
        writer.WriteNumber("featureCount", model.FeatureCount);
        if (model.FeatureNames is { } names)
        {
            writer.WriteList("featureNames", names, writer.WriteStringValue);
        }

        if (model.Features.UsualDetails.Type != Untyped.Type)
        {
            writer.WriteString(SchemaMember, SchemaDocument.Write(new ModelSchema(model.Features)));
        }

        if (model.FeatureOrigins is { } origins)
        {
            writer.WriteList(OriginsMember, origins, writer.WriteNumberValue);
        }

        model.Write(writer);
        writer.WriteEndObject();
    }

    public static void WriteList<T>(this Utf8JsonWriter writer, string name, IEnumerable<T> items, Action<T> write)
    {
        writer.WritePropertyName(name);
        WriteItems(writer, items, write);
    }

    /// <summary>One or more rows, end to end.</summary>
    public static double[] ReadTable(this Field table, int width) =>
        table.Items.Count > 0 ? [.. table.Items.SelectMany(row => row.Doubles(width))] : throw table.Error("is empty");

    public static void WriteTable(this Utf8JsonWriter writer, string name, IEnumerable<IEnumerable<double>> rows) =>
        writer.WriteList(name, rows, row => WriteItems(writer, row, writer.WriteNumberValue));

    private static void WriteItems<T>(Utf8JsonWriter writer, IEnumerable<T> items, Action<T> write)
    {
        writer.WriteStartArray();
        foreach (T item in items)
        {
            write(item);
        }

        writer.WriteEndArray();
    }

    private static Field Parse(Stream stream)
    {
        Memory<byte> bytes = ModelFile.ReadBytes(stream, out FileKind kind);
        return kind == FileKind.Json
            ? JsonParser.Parse(bytes[FileSignature.MarkLength(bytes.Span)..])
            : throw NotNumeric(isBooster: true);
    }

    private static string[]? ReadNames(Field? list, int count)
    {
        if (list is null)
        {
            return null;
        }

        list.CheckCount(list.Items.Count, count);
        string[] names = [.. list.Items.Select(item => item.Text)];
        return names.Distinct().Count() == count ? names : throw list.Error("has a name twice");
    }

    private static ModelFormatException NotNumeric(bool isBooster) => new(isBooster
        ? "The file is a boosted model, which Booster.Load reads."
        : "The file is not a k-means, PCA or linear regression model of Kindling.");

    private sealed record Kind(
        string Name, string Words, Type Type, Func<Field, FeatureSchema, double[]?, NumericModel> Read);
}
