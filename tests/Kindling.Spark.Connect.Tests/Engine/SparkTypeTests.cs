using Kindling.Spark.Connect.Protocol;

namespace Kindling.Spark.Connect.Tests;

public sealed class SparkTypeTests
{
    // Each type as Spark's JSON has it, and as our .proto has it.
    [Theory]
    [InlineData("'long'", "'long':{}", "bigint", "Number", true)]
    [InlineData("'boolean'", "'boolean':{}", "boolean", "Boolean", true)]
    [InlineData("'timestamp_ntz'", "'timestamp_ntz':{}", "timestamp_ntz", "Time", true)]
    [InlineData("'binary'", "'binary':{}", "binary", "Other", true)]
    [InlineData("'variant'", "'variant':{}", "variant", "Other", false)]
    [InlineData(
        "{'type':'array','elementType':'float'}",
        "'array':{'element_type':{'float':{}}}",
        "array<float>",
        "Array",
        true)]
    [InlineData(
        "{'type':'array','elementType':'string'}",
        "'array':{'element_type':{'string':{}}}",
        "array<string>",
        "Other",
        true)]
    [InlineData(
        "{'type':'udt','class':'org.apache.spark.ml.linalg.VectorUDT'}",
        "'user_defined':{'jvm_class':'org.apache.spark.ml.linalg.VectorUDT'}",
        "vector",
        "Vector",
        true)]
    [InlineData(
        "{'type':'struct','fields':[{'name':'m','type':{'type':'map','keyType':'byte','valueType':'date'}}]}",
        "'struct':{'fields':[{'name':'m','data_type':{'map':{'key_type':{'byte':{}},'value_type':{'date':{}}}}}]}",
        "struct<m:map<tinyint,date>>",
        "Other",
        false)]
    public void BothFrontEndsClassifyATypeAlike(string json, string message, string name, string kind, bool isHashable)
    {
        FrameColumn[] expected = [new("a b", Enum.Parse<ColumnKind>(kind), name, isHashable)];
        string text = "{'fields':[{'name':'a b','type':" + json + "}]}";
        string schema = "{'struct':{'fields':[{'name':'a b','data_type':{" + message + "}}]}}";

        Assert.Equal(expected, SparkType.ParseSchema(text.Replace('\'', '"')));
        Assert.Equal(expected, DataType.Parser.ParseJson(schema.Replace('\'', '"')).Columns());
    }

    [Theory]
    [InlineData("decimal(10,2)", "Number")]
    [InlineData("varchar(5)", "Text")]
    [InlineData("string collate UTF8_LCASE", "Text")]
    [InlineData("interval day to second", "Other")]
    public void ATypesArgumentsDoNotChangeItsKind(string name, string kind) =>
        Assert.Equal(Enum.Parse<ColumnKind>(kind), SparkType.Scalar(name).Kind);
}
