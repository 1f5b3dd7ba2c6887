using Apache.Arrow;
using Apache.Arrow.Types;

namespace Kindling.Tests.Support;

/// <summary>Builds Arrow data.</summary>
internal static class Arrows
{
    public static ArrowColumns Labelled { get; } = new() { Labels = ["y"] };

    public static RecordBatch Batch(params (string Name, IArrowArray Array)[] columns) => new(
        new Schema(columns.Select(column => new Field(column.Name, column.Array.Data.DataType, nullable: true)), null),
        columns.Select(column => column.Array),
        columns[0].Array.Length);

    /// <summary>Doubles, with a null for each NaN.</summary>
    public static DoubleArray Numbers(params IEnumerable<float> values) => values
        .Aggregate(
            new DoubleArray.Builder(),
            (builder, value) => float.IsNaN(value) ? builder.AppendNull() : builder.Append(value))
        .Build();

    public static StringArray Text(params IEnumerable<string?> values) => values
        .Aggregate(
            new StringArray.Builder(), (builder, value) => value is null ? builder.AppendNull() : builder.Append(value))
        .Build();

    public static DictionaryArray Dictionary(IArrowArray names, IEnumerable<int> indices) => new(
        new DictionaryType(Int32Type.Default, names.Data.DataType, ordered: false),
        indices.Aggregate(
            new Int32Array.Builder(),
            (builder, index) => index == -1 ? builder.AppendNull() : builder.Append(index)).Build(),
        names);
}
