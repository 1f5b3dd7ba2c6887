using Microsoft.ML;
using Microsoft.ML.Data;
using static Microsoft.ML.SchemaShape.Column;

namespace Kindling.ML;

/// <summary>A column's type without its sizes, from either of the two ways that ML.NET describes data.</summary>
internal sealed record ColumnShape(VectorKind Kind, Type Item, bool IsKey)
{
    public static ColumnShape? Find(SchemaShape shape, string name) => shape
        .Where(column => column.Name == name)
        .Select(column => new ColumnShape(column.Kind, column.ItemType.RawType, column.IsKey))
        .LastOrDefault();

    public static ColumnShape? Find(DataViewSchema schema, string name) => schema.GetColumnOrNull(name)?.Type switch
    {
        null => null,
        VectorDataViewType vector => new(
            vector.IsKnownSize ? VectorKind.Vector : VectorKind.VariableVector,
            vector.ItemType.RawType,
            vector.ItemType is KeyDataViewType),
        var scalar => new(VectorKind.Scalar, scalar.RawType, scalar is KeyDataViewType),
    };

    public override string ToString()
    {
        string item = IsKey ? "key" : Item == typeof(ReadOnlyMemory<char>) ? "text" : Item.Name;
        return Kind switch
        {
            VectorKind.Scalar => item,
            VectorKind.Vector => $"a vector of {item}",
            _ => $"a vector of {item} of unknown size",
        };
    }
}
