using System.Text.Json.Nodes;
using Kindling.Spark.Connect.Protocol;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Connect;

/// <summary>What the relay returns. The plan declares it to the JVM, and the relay's JSON to Python.</summary>
internal sealed record ReturnType(DataType ForPlan, JsonNode ForPython)
{
    private static readonly ReturnType Integer = new(new() { Integer = new() }, "integer");
    private static readonly ReturnType Double = new(new() { Double = new() }, "double");

    /// <summary>The rows in which rank 0 returns its result.</summary>
    public static ReturnType Parts() => Struct([("part", Integer), ("bytes", new(new() { Binary = new() }, "binary"))]);

    public static ReturnType Scores(IEnumerable<ScoreColumn> columns) =>
        Struct([.. columns.Select(column => (column.Name, Of(column)))]);

    private static ReturnType Of(ScoreColumn column) => column.Kind switch
    {
        ColumnKind.Number => column.Content == ScoreContent.Cluster ? Integer : Double,
        ColumnKind.Text => new(new() { String = new() }, "string"),
        ColumnKind.Array => ArrayOf(Double, containsNull: true),
        ColumnKind.Vector => Vector(),
        _ => throw new ArgumentOutOfRangeException(nameof(column), column, "No task gives a column of this kind."),
    };

    private static ReturnType ArrayOf(ReturnType element, bool containsNull) => new(
        new() { Array = new() { ElementType = element.ForPlan, ContainsNull = containsNull } },
        new JsonObject
        {
            ["type"] = "array",
            ["elementType"] = element.ForPython.DeepClone(),
            ["containsNull"] = containsNull,
        });

    private static ReturnType Struct((string Name, ReturnType Type)[] fields)
    {
        IEnumerable<StructField> declared = fields.Select(
            field => new StructField { Name = field.Name, DataType = field.Type.ForPlan, Nullable = true });
        return new(
            new() { Struct = new() { Fields = { declared } } },
            PythonStruct([.. fields.Select(field => PythonField(field.Name, field.Type.ForPython))]));
    }

    private static ReturnType Vector() => new(
        new() { UserDefined = new() { Type = "udt", JvmClass = SparkType.VectorClass } },
        new JsonObject
        {
            ["type"] = "udt",
            ["class"] = SparkType.VectorClass,
            ["pyClass"] = "pyspark.ml.linalg.VectorUDT",
            ["sqlType"] = PythonStruct(
                PythonField("type", "byte", nullable: false),
                PythonField("size", Integer.ForPython),
                PythonField("indices", ArrayOf(Integer, containsNull: false).ForPython),
                PythonField("values", ArrayOf(Double, containsNull: false).ForPython)),
        });

    private static JsonObject PythonStruct(params JsonNode[] fields) =>
        new() { ["type"] = "struct", ["fields"] = new JsonArray(fields) };

    private static JsonObject PythonField(string name, JsonNode type, bool nullable = true) => new()
    {
        ["name"] = name,
        ["type"] = type.DeepClone(),
        ["nullable"] = nullable,
        ["metadata"] = new JsonObject(),
    };
}
