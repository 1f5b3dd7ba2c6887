using System.Text.Json;

namespace Kindling.Spark.Connect.Protocol;

internal sealed partial class DataType
{
    /// <summary>The fields of a struct, as a schema is.</summary>
    public FrameColumn[] Columns() => [.. Struct.Fields.Select(field => field.DataType.Classify().Column(field.Name))];

    private SparkType Classify() => KindCase switch
    {
        KindOneofCase.Array => SparkType.Array(Array.ElementType.Classify()),
        KindOneofCase.Map => SparkType.Map(Map.KeyType.Classify(), Map.ValueType.Classify()),
        KindOneofCase.Struct => SparkType.Struct(Columns()),
        KindOneofCase.UserDefined => SparkType.UserDefined(UserDefined.HasJvmClass ? UserDefined.JvmClass : "udt"),
        KindOneofCase.None => new SparkType("unknown", ColumnKind.Other, IsHashable: false),

        // The other cases are named as Spark's JSON names them.
        _ => SparkType.Scalar(JsonNamingPolicy.SnakeCaseLower.ConvertName(KindCase.ToString())),
    };
}
