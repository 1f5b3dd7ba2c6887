using Apache.Arrow;
using Apache.Arrow.Types;
using Kindling.Spark.Tasks;

namespace Kindling.Spark.Tests;

/// <summary>Makes tables in the Arrow types that Spark sends.</summary>
internal static class Columns
{
    /// <summary>A table of Arrow arrays, or of sequences of numbers, Booleans, text or <c>double[]</c>.</summary>
    public static RecordBatch Table(params IEnumerable<(string Name, object Values)> columns)
    {
        (string Name, IArrowArray Array)[] arrays =
            [.. columns.Select(column => (column.Name, ToArrow(column.Values)))];
        return ArrowRows.Batch(
            arrays.Select(column => column.Name), [.. arrays.Select(column => column.Array)], arrays[0].Array.Length);
    }

    /// <summary>The table with more columns, which replace any of the same names.</summary>
    public static RecordBatch With(this RecordBatch table, params (string Name, object Values)[] columns) => Table(
        table.Schema.FieldsList.Zip(table.Arrays, (field, array) => (field.Name, Values: (object)array))
            .Where(old => columns.All(column => column.Name != old.Name))
            .Concat(columns));

    public static ListArray Arrays(IEnumerable<double[]?> rows) => Lists([.. rows], ArrowRows.Numbers);

    /// <summary>Spark ML vectors. By default a row is sparse if that is smaller, as with VectorAssembler.</summary>
    public static StructArray Vectors(IEnumerable<double[]> rows, Func<double[], bool>? isSparse = null)
    {
        isSparse ??= row => 1.5 * (row.Count(value => value != 0) + 1) < row.Length;
        (double[] Values, int[]? Indices)[] all =
        [
            .. rows.Select(row =>
                (row, isSparse(row) ? Enumerable.Range(0, row.Length).Where(at => row[at] != 0).ToArray() : null)),
        ];
        RecordBatch parts = Table(
            ("type", new Int8Array.Builder()
                .AppendRange(all.Select(row => (sbyte)(row.Indices is null ? 1 : 0))).Build()),
            ("size", all.Aggregate(
                new Int32Array.Builder(),
                (sizes, row) => sizes.Append(row.Indices is null ? null : row.Values.Length)).Build()),
            ("indices", Lists([.. all.Select(row => row.Indices)], ToArrow)),
            ("values", all.Select(row => row.Indices?.Select(at => row.Values[at]).ToArray() ?? row.Values)));
        return new StructArray(new StructType(parts.Schema.FieldsList), all.Length, parts.Arrays, ArrowBuffer.Empty);
    }

    public static IArrowArray Empty(ColumnKind kind) => kind switch
    {
        ColumnKind.Text => ArrowRows.Texts([]),
        ColumnKind.Array => Arrays([]),
        ColumnKind.Vector => Vectors([]),
        _ => ArrowRows.Numbers([]),
    };

    public static RecordBatch Concatenate(IReadOnlyList<RecordBatch> batches) =>
        batches.Where(batch => batch.Length > 0).ToArray() switch
        {
            [] => batches[0],
            [var only] => only,
            var parts => ArrowRows.Batch(
                parts[0].Schema.FieldsList.Select(field => field.Name),
                [
                    .. Enumerable.Range(0, parts[0].ColumnCount).Select(column =>
                        ArrowArrayConcatenator.Concatenate([.. parts.Select(part => part.Column(column))])),
                ],
                parts.Sum(part => part.Length)),
        };

    private static IArrowArray ToArrow(object values) => values switch
    {
        IArrowArray array => array,
        IEnumerable<double> numbers => ArrowRows.Numbers([.. numbers]),
        IEnumerable<float> numbers => new FloatArray.Builder().AppendRange(numbers).Build(),
        IEnumerable<int> numbers => new Int32Array.Builder().AppendRange(numbers).Build(),
        IEnumerable<long> numbers => new Int64Array.Builder().AppendRange(numbers).Build(),
        IEnumerable<bool> flags => new BooleanArray.Builder().AppendRange(flags).Build(),
        IEnumerable<string?> texts => ArrowRows.Texts([.. texts]),
        IEnumerable<double[]?> rows => Arrays(rows),
        _ => throw new ArgumentException($"A column cannot be made of {values.GetType()}."),
    };

    private static ListArray Lists<T>(T[]?[] rows, Func<T[], IArrowArray> toArrow)
    {
        IArrowArray elements = toArrow([.. rows.SelectMany(row => row ?? [])]);
        return new ListArray(
            new ListType(new Field("element", elements.Data.DataType, nullable: true)),
            rows.Length,
            ArrowRows.Buffer<int>(ArrowRows.OffsetsOf(rows.Select(row => row?.Length ?? 0))),
            elements,
            new ArrowBuffer.BitmapBuilder().AppendRange(rows.Select(row => row is not null)).Build(),
            rows.Count(row => row is null));
    }
}
