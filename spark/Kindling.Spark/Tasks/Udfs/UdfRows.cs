using Apache.Arrow;
using Apache.Arrow.Types;

namespace Kindling.Spark.Tasks;

/// <summary>What the UDFs that run inside Microsoft.Spark's worker share.</summary>
internal static class UdfRows
{
    /// <summary>Copies the first rows of a UDF's argument, whose memory is not the UDF's to keep.</summary>
    public static RecordBatch Copy(StructArray batch, int count) => ArrowRows.Take(
        new RecordBatch(new Schema(((StructType)batch.Data.DataType).Fields, null), batch.Fields, batch.Length),
        [.. Enumerable.Range(0, count)]);
}
