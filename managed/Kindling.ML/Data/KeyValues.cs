using System.Globalization;
using Kindling.Data;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>What each key of a column stands for, in the values' own type.</summary>
internal abstract class KeyValues
{
    public const string Annotation = "KeyValues";

    public abstract bool AreText { get; }

    /// <summary>The type of the <see cref="Cells"/>.</summary>
    public abstract Type CellType { get; }

    /// <summary>The value of each key, with text as strings.</summary>
    public abstract object[] Cells { get; }

    /// <summary>The values, spelled as those of any other table are.</summary>
    public string[] Names => Array.ConvertAll(Cells, Spell);

    /// <summary>Whether each key has a value of its own. Those of a hash may not.</summary>
    public bool AreDistinct => Names.Where(name => name != "").Distinct().Count() == Cells.Length;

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

    public static KeyValues Text(IEnumerable<string> names) =>
        new Typed<ReadOnlyMemory<char>>(TextDataViewType.Instance, [.. names.Select(name => name.AsMemory())]);

    public abstract void Annotate(SchemaDefinition.Column column, string annotation);

    /// <summary>Turns a column of numbers into these values, given the number that stands for each.</summary>
    public abstract IEstimator<ITransformer> MakeValues(MLContext context, string column, int[] numbers);

    /// <summary>Turns a column of values into a key that has these values, in this order.</summary>
    public abstract IEstimator<ITransformer> MakeKey(MLContext context, string output, string input);

    protected abstract void Fill(DataViewSchema.Column column);

    private static string Spell(object value) => value switch
    {
        bool flag => ValueText.Spell(flag ? 1 : 0, ColumnType.Boolean),
        float number => ValueText.Spell(number),
        double number => ValueText.Spell(number),
        DateTime time => ValueText.Spell((time - DateTime.UnixEpoch).TotalSeconds, ColumnType.Timestamp),
        DateTimeOffset time => Spell(time.UtcDateTime),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    private sealed class Typed<T>(PrimitiveDataViewType type, T[] values) : KeyValues
        where T : notnull
    {
        public override bool AreText => type is TextDataViewType;

        public override Type CellType => AreText ? typeof(string) : typeof(T);

        public override object[] Cells =>
            field ??= [.. values.Select(value => AreText ? value.ToString()! : (object)value)];

        public override void Annotate(SchemaDefinition.Column column, string annotation) =>
            column.AddAnnotation(annotation, values, new VectorDataViewType(type, values.Length));

        public override IEstimator<ITransformer> MakeValues(MLContext context, string column, int[] numbers) =>
            context.Transforms.Conversion.MapValue(
                column, numbers.Zip(values, (number, value) => KeyValuePair.Create((uint)number, value)));

        public override IEstimator<ITransformer> MakeKey(MLContext context, string output, string input) =>
            context.Transforms.Conversion.MapValueToKey(
                output,
                input,
                maximumNumberOfKeys: values.Length,
                keyData: context.Data.LoadFromEnumerable(values.Select(value => new Row(value))));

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
