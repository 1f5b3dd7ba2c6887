using Apache.Arrow;
using Apache.Arrow.Types;
using Kindling.Spark.Tasks;
using Array = System.Array;

namespace Kindling.Spark.Executor;

/// <summary>Results and scores, in the Arrow types that Spark gives its own.</summary>
internal static class Answers
{
    private const int PartSize = 4 << 20;
    private const sbyte Dense = 1;

    private static readonly ListType Doubles = new(new Field("element", DoubleType.Default, nullable: true));
    private static readonly ListType Indices = new(new Field("element", Int32Type.Default, nullable: false));
    private static readonly ListType Values = new(new Field("element", DoubleType.Default, nullable: false));

    private static readonly StructType Vector = new(
    [
        new Field("type", Int8Type.Default, nullable: false),
        new Field("size", Int32Type.Default, nullable: true),
        new Field("indices", Indices, nullable: true),
        new Field("values", Values, nullable: true),
    ]);

    public static Schema ResultSchema { get; } = new(
        [new Field("part", Int32Type.Default, nullable: true), new Field("bytes", BinaryType.Default, nullable: true)],
        null);

    public static IEnumerable<RecordBatch> Parts(byte[] result) => result.Chunk(PartSize).Select((bytes, part) =>
    {
        ArrowBuffer offsets = ArrowRows.Buffer([0, bytes.Length]);
        return new RecordBatch(
            ResultSchema,
            [
                new Int32Array(ArrowRows.Buffer([part]), ArrowBuffer.Empty, 1, 0, 0),
                new BinaryArray(BinaryType.Default, 1, offsets, new ArrowBuffer(bytes), ArrowBuffer.Empty),
            ],
            1);
    });

    public static Schema SchemaOf(IEnumerable<ScoreColumn> outputs) =>
        new(outputs.Select(output => new Field(output.Name, TypeOf(output), nullable: true)), null);

    public static IArrowArray Column(ScoreColumn output, Array values, int rows, int width) => output.Kind switch
    {
        ColumnKind.Text => ArrowRows.Texts((string[])values),
        ColumnKind.Array => Lists(Doubles, (double[])values, rows, width),
        ColumnKind.Vector => DenseVectors((double[])values, rows, width),
        _ when output.Content == ScoreContent.Cluster => Integers((double[])values),
        _ => ArrowRows.Numbers((double[])values),
    };

    private static IArrowType TypeOf(ScoreColumn output) => output.Kind switch
    {
        ColumnKind.Text => StringType.Default,
        ColumnKind.Array => Doubles,
        ColumnKind.Vector => Vector,
        _ when output.Content == ScoreContent.Cluster => Int32Type.Default,
        _ => DoubleType.Default,
    };

    private static Int32Array Integers(double[] values) => new(
        ArrowRows.Buffer<int>(Array.ConvertAll(values, value => (int)value)), ArrowBuffer.Empty, values.Length, 0, 0);

    private static ListArray Lists(ListType type, double[] values, int rows, int width) => new(
        type,
        rows,
        ArrowRows.Buffer<int>(ArrowRows.OffsetsOf(Enumerable.Repeat(width, rows))),
        ArrowRows.Numbers(values),
        ArrowBuffer.Empty);

    // A dense vector's size and indices are null.
    private static StructArray DenseVectors(double[] values, int rows, int width)
    {
        var noneValid = new ArrowBuffer(new byte[BitUtility.ByteCount(rows)]);
        var noIndices = new Int32Array(ArrowBuffer.Empty, ArrowBuffer.Empty, 0, 0, 0);
        IArrowArray[] fields =
        [
            new Int8Array(ArrowRows.Buffer<sbyte>([.. Enumerable.Repeat(Dense, rows)]), ArrowBuffer.Empty, rows, 0, 0),
            new Int32Array(ArrowRows.Buffer<int>(new int[rows]), noneValid, rows, rows, 0),
            new ListArray(Indices, rows, ArrowRows.Buffer<int>(new int[rows + 1]), noIndices, noneValid, rows),
            Lists(Values, values, rows, width),
        ];
        return new StructArray(Vector, rows, fields, ArrowBuffer.Empty);
    }
}
