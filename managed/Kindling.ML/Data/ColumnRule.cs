using static Microsoft.ML.SchemaShape.Column;

namespace Kindling.ML;

/// <summary>The types that a column may have, and the transform that makes one.</summary>
internal sealed record ColumnRule(string Description, string Remedy, Func<ColumnShape, bool> Allows)
{
    public static ColumnRule Features { get; } = new(
        "a vector of Single of known size",
        "Concatenate",
        shape => shape.Kind is VectorKind.Vector && shape.Item == typeof(float));

    public static ColumnRule Number { get; } = Scalar<float>();

    public static ColumnRule Boolean { get; } = Scalar<bool>();

    public static ColumnRule Key { get; } =
        new("a key", "MapValueToKey", shape => shape is { Kind: VectorKind.Scalar, IsKey: true });

    public static ColumnRule NumberOrKey { get; } =
        new("Single or a key", "ConvertType", shape => Number.Allows(shape) || Key.Allows(shape));

    public void Check(string name, ColumnShape? shape)
    {
        if (shape is null || !Allows(shape))
        {
            throw new DataValidationException(
                shape is null ? "The data has no column of this name."
                    : $"It must be {Description}, but is {shape}. The transform {Remedy} makes such a column.",
                column: name);
        }
    }

    private static ColumnRule Scalar<T>() =>
        new(typeof(T).Name, "ConvertType", shape => shape.Kind is VectorKind.Scalar && shape.Item == typeof(T));
}
