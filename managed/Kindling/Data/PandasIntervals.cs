using Apache.Arrow;
using Apache.Arrow.Types;

namespace Kindling;

/// <summary>
/// The bins of <c>pandas.cut</c>, which are structs of two bounds. Each is named as pandas prints it: <c>(0, 1]</c>.
/// </summary>
internal static class PandasIntervals
{
    public static bool Are(IArrowType type) =>
        type is StructType { Fields: [{ Name: "left", DataType: var left }, { Name: "right", DataType: var right }] }
        && left is NumberType or TimestampType
        && left.TypeId == right.TypeId;

    public static Column View(StructArray array, string name, Field? field)
    {
        // In the oldest Arrow that we support, a struct's own fields ignore its offset.
        Column Bounds(int side) => ArrowColumn.View(
            ArrowArrayFactory.BuildArray(array.Data.Children[side].Slice(array.Offset, array.Length)), name);

        (Column left, Column right) = (Bounds(0), Bounds(1));
        bool areFloats = array.Data.Children[0].DataType is FloatingPointType;
        string Spell(Column bounds, int row) => areFloats ? AsPython(bounds[row]) : bounds.Spell(row);

        // The metadata is such as {"subtype": "int64", "closed": "right"}.
        string metadata = field?.Metadata?.GetValueOrDefault("ARROW:extension:metadata") ?? "\"right\"";
        bool Includes(string side) => metadata.Contains($"\"{side}\"", StringComparison.Ordinal)
            || metadata.Contains("\"both\"", StringComparison.Ordinal);

        (char open, char close) = (Includes("left") ? '[' : '(', Includes("right") ? ']' : ')');
        return Column.Encode<(long, long)>(
            array.Length,
            row => array.IsNull(row) || left.IsMissing(row) ? null : (left.Key(row), right.Key(row)),
            (_, row) => $"{open}{Spell(left, row)}, {Spell(right, row)}{close}");
    }

    private static string AsPython(double number) => number switch
    {
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        _ => ValueText.Spell(number).Replace('E', 'e') + (double.IsInteger(number) ? ".0" : ""),
    };
}
