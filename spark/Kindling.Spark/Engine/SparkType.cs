using System.Text.Json;

namespace Kindling.Spark;

/// <summary>One of Spark's types, as far as a task cares.</summary>
/// <param name="Name">Spark's name for it.</param>
/// <param name="Kind">What a task can make of it.</param>
/// <param name="IsHashable">Whether Spark hashes it.</param>
internal sealed record SparkType(string Name, ColumnKind Kind, bool IsHashable = true)
{
    public const string VectorClass = "org.apache.spark.ml.linalg.VectorUDT";

    /// <summary>A type without parts, by the name in Spark's JSON: <c>long</c>, <c>decimal(10,2)</c>.</summary>
    public static SparkType Scalar(string name) => name.Split('(', ' ')[0] switch
    {
        "byte" => new("tinyint", ColumnKind.Number),
        "short" => new("smallint", ColumnKind.Number),
        "integer" => new("int", ColumnKind.Number),
        "long" => new("bigint", ColumnKind.Number),
        "float" or "double" or "decimal" => new(name, ColumnKind.Number),
        "boolean" => new(name, ColumnKind.Boolean),
        "date" or "timestamp" or "timestamp_ntz" => new(name, ColumnKind.Time),
        "string" or "char" or "varchar" => new(name, ColumnKind.Text),
        "variant" or "geometry" or "geography" => new(name, ColumnKind.Other, IsHashable: false),
        _ => new(name, ColumnKind.Other),
    };

    public static SparkType Array(SparkType element) => new(
        $"array<{element.Name}>",
        element.Kind == ColumnKind.Number ? ColumnKind.Array : ColumnKind.Other,
        element.IsHashable);

    public static SparkType Map(SparkType key, SparkType value) =>
        new($"map<{key.Name},{value.Name}>", ColumnKind.Other, IsHashable: false);

    public static SparkType Struct(IReadOnlyList<FrameColumn> fields) => new(
        $"struct<{string.Join(',', fields.Select(field => $"{field.Name}:{field.TypeName}"))}>",
        ColumnKind.Other,
        fields.All(field => field.IsHashable));

    /// <summary>A user-defined type. Only a vector's contents are known, so no other is hashed.</summary>
    public static SparkType UserDefined(string className) =>
        className == VectorClass ? new("vector", ColumnKind.Vector) : new(className, ColumnKind.Other, false);

    /// <summary>The columns of a schema, from the text of its <c>json()</c>.</summary>
    public static IReadOnlyList<FrameColumn> ParseSchema(string json)
    {
        using JsonDocument schema = JsonDocument.Parse(json);
        return Fields(schema.RootElement);
    }

    public FrameColumn Column(string name) => new(name, Kind, Name, IsHashable);

    private static FrameColumn[] Fields(JsonElement type) =>
    [
        .. type.GetProperty("fields").EnumerateArray()
            .Select(field => Parse(field.GetProperty("type")).Column(field.GetProperty("name").GetString()!)),
    ];

    private static SparkType Parse(JsonElement type) => type.ValueKind == JsonValueKind.String
        ? Scalar(type.GetString()!)
        : type.GetProperty("type").GetString() switch
        {
            "array" => Array(Parse(type.GetProperty("elementType"))),
            "map" => Map(Parse(type.GetProperty("keyType")), Parse(type.GetProperty("valueType"))),
            "struct" => Struct(Fields(type)),
            _ => UserDefined(type.TryGetProperty("class", out JsonElement name) ? name.GetString()! : "udt"),
        };
}
