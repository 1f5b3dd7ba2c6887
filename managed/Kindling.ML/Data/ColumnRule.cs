using static Microsoft.ML.SchemaShape.Column;

namespace Kindling.ML;

/// <summary>The types that a column may have, and the transform that makes one.</summary>
internal sealed record ColumnRule(string Description, string Remedy, Func<ColumnShape, bool> Allows)
{
    private const string Convert = "ConvertType";

    public static ColumnRule Features { get; } = new(
        "a vector of Single of known size",
        "Concatenate",
        shape => shape.Kind is VectorKind.Vector && shape.Item == typeof(float));

    public static ColumnRule Number { get; } = Scalar<float>();

    public static ColumnRule Boolean { get; } = Scalar<bool>();

    public static ColumnRule Key { get; } =
        new("a key", "MapValueToKey", shape => shape is { Kind: VectorKind.Scalar, IsKey: true });

    public static ColumnRule NumberOrKey { get; } =
        new("Single or a key", Convert, shape => Number.Allows(shape) || Key.Allows(shape));

    public static ColumnRule Time { get; } = new(
        "a number, a DateTime or a DateTimeOffset",
        Convert,
        shape => shape is { Kind: VectorKind.Scalar, IsKey: false }
            && (shape.Item == typeof(DateTime) || shape.Item == typeof(DateTimeOffset)
                || Type.GetTypeCode(shape.Item) is >= TypeCode.SByte and <= TypeCode.Double));

    public void Check(string name, ColumnShape? shape)
    {
        if (shape is null)
        {
            throw new DataValidationException("The data has no column of this name.", column: name);
        }

        if (!Allows(shape))
        {
            // To convert a key would give its number, and not its value.
            string remedy = shape.IsKey && Remedy == Convert ? "MapKeyToValue" : Remedy;
            throw new DataValidationException(
                $"It must be {Description}, but is {shape}. The transform {remedy} makes such a column.", column: name);
        }
    }

    private static ColumnRule Scalar<T>() =>
        new(typeof(T).Name, Convert, shape => shape.Kind is VectorKind.Scalar && shape.Item == typeof(T));
}
