using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>What each key of a column stands for, in the values' own type.</summary>
internal abstract class KeyValues
{
    public const string Annotation = "KeyValues";

    public abstract bool AreText { get; }

    public abstract string[] Names { get; }

    /// <summary>The names, if each key has one of its own. Those of a hash may not.</summary>
    public string[]? DistinctNames => ColumnReading.Distinct(Names);

    /// <summary>The values of a key column, if it has them.</summary>
    public static KeyValues? Of(DataViewSchema.Column column)
    {
        if (column.Type is not KeyDataViewType key
            || column.Annotations.Schema.GetColumnOrNull(Annotation)?.Type is not VectorDataViewType type
            || (ulong)type.Size != key.Count)
        {
            return null;
        }

        KeyValues values = Blank(type.ItemType, type.Size);
        values.Fill(column);
        return values;
    }

    public static KeyValues Blank(DataViewType type, int count) => (KeyValues)Activator.CreateInstance(
        typeof(Typed<>).MakeGenericType(type.RawType), type, Array.CreateInstance(type.RawType, count))!;

    public static KeyValues Indices(int count) =>
        new Typed<int>(NumberDataViewType.Int32, [.. Enumerable.Range(0, count)]);

    public abstract void Annotate(SchemaDefinition.Column column, string annotation);

    /// <summary>Turns a column of indices into a key that has these values.</summary>
    public abstract IEstimator<ITransformer> MakeKey(MLContext context, string column);

    protected abstract void Fill(DataViewSchema.Column column);

    private sealed class Typed<T>(PrimitiveDataViewType type, T[] values) : KeyValues
    {
        public override bool AreText => type is TextDataViewType;

        public override string[] Names =>
            [.. values.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "")];

        public override void Annotate(SchemaDefinition.Column column, string annotation) =>
            column.AddAnnotation(annotation, values, new VectorDataViewType(type, values.Length));

        public override IEstimator<ITransformer> MakeKey(MLContext context, string column) => context.Transforms
            .Conversion.MapValue(column, values.Select((value, index) => KeyValuePair.Create((uint)index, value)))
            .Append(context.Transforms.Conversion.MapValueToKey(
                column, keyData: context.Data.LoadFromEnumerable(values.Select(value => new Row(value)))));

        protected override void Fill(DataViewSchema.Column column)
        {
            VBuffer<T> stored = default;
            column.GetKeyValues(ref stored);
            stored.CopyTo(values);
        }

        private sealed class Row(T value)
        {
            public T Value { get; } = value;
        }
    }
}
