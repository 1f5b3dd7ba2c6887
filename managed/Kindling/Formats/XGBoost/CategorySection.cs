using System.Text;
using System.Text.Unicode;
using Kindling.Models;

namespace Kindling.Formats.XGBoost;

/// <summary>The <c>cats</c> of a model file: for each feature, integers, or UTF-8 names end to end.</summary>
internal static class CategorySection
{
    // XGBoost's numbers for the integer types run from int8 to uint64, each signed type before its unsigned one.
    private const int FirstIntegerType = 9;
    private const int UInt16Type = 12;
    private const int UInt32Type = 14;
    private const int LastIntegerType = 16;

    private static readonly Comparer<byte[]> SignedByteOrder = Comparer<byte[]>.Create((left, right) =>
    {
        int same = left.AsSpan().CommonPrefixLength(right);
        return same < Math.Min(left.Length, right.Length)
            ? (sbyte)left[same] - (sbyte)right[same]
            : left.Length - right.Length;
    });

    /// <summary>Earlier releases measure a name in characters, but store bytes.</summary>
    public static Version FirstSoundVersion { get; } = new(3, 4);

    public static bool HasNamesBeyondAscii(FeatureSchema features) =>
        features.Categories?.OfType<CategoryNames.Text>()
            .Any(text => text.Values.Any(name => !Ascii.IsValid(name))) == true;

    public static CategoryNames?[]? Read(Field categories, int featureCount, Version version)
    {
        Field columns = categories["enc"];
        if (columns.Items.Count == 0)
        {
            return null;
        }

        columns.CheckCount(columns.Items.Count, featureCount);
        CategoryNames?[] names = [.. columns.Items.Select(
            column => column.Find("offsets") is null ? ReadIntegers(column) : ReadText(column, version))];
        return names.Any(column => column is not null) ? names : null;
    }

    // No list here is packed, because XGBoost 1.7 could not get past a packed list of signed bytes.
    public static void Write(DocumentWriter writer, CategoryNames?[] columns)
    {
        List<int> segments = [0];
        List<int> sorted = [];
        writer.List("enc", columns, column => writer.Object(null, () =>
        {
            sorted.AddRange(column is CategoryNames.Integers integers
                ? WriteIntegers(writer, integers)
                : WriteText(writer, column));
            segments.Add(sorted.Count);
        }));
        writer.List("feature_segments", segments);
        writer.List("sorted_idx", sorted);
    }

    private static CategoryNames.Integers ReadIntegers(Field column)
    {
        int type = column["type"].Integers<int>(1)[0];
        long mask = type switch
        {
            < FirstIntegerType or > LastIntegerType =>
                throw column["type"].Error($"is {type}, which is not a type of integer"),

            // UBJSON lacks these two, and holds their bits in the signed type.
            UInt16Type => ushort.MaxValue,
            UInt32Type => uint.MaxValue,
            _ => -1,
        };
        long[] values = Array.ConvertAll(column["values"].Integers<long>(), value => value & mask);
        return HasRepeats(values)
            ? throw column["values"].Error("holds a category twice")
            : new CategoryNames.Integers(values) { StoredType = type };
    }

    private static CategoryNames? ReadText(Field column, Version version)
    {
        int[] offsets = column["offsets"].Integers<int>();
        byte[] bytes = Array.ConvertAll(column["values"].Integers<short>(), value => (byte)value);
        if (offsets.Length == 0)
        {
            return null;
        }

        if (!offsets.AreOffsetsInto(bytes.Length))
        {
            throw column["offsets"].Error($"does not rise from 0 to {bytes.Length}");
        }

        byte[][] stored = [.. offsets.Zip(offsets.Skip(1), (start, end) => bytes[start..end])];
        string[] names = Array.ConvertAll(stored, name => Encoding.UTF8.GetString(name));
        string? fault =
            version < FirstSoundVersion && !Ascii.IsValid(bytes)
                ? $"XGBoost {version} wrote the model, and releases 3.1 to 3.3 garble category names that are not ASCII"
            : !stored.All(name => Utf8.IsValid(name)) ? "the model's category names are not valid UTF-8"
            : HasRepeats(names) ? "the model gives two categories the same name"
            : null;
        return fault is null ? new CategoryNames.Text(names) : new CategoryNames.Unusable(fault) { Stored = stored };
    }

    private static IEnumerable<int> WriteIntegers(DocumentWriter writer, CategoryNames.Integers integers)
    {
        writer.Integer("type", integers.StoredType);
        writer.List("values", integers.Values, value => writer.Integer(null, value));
        return SortedCodes(integers.Values, Comparer<long>.Default);
    }

    private static IEnumerable<int> WriteText(DocumentWriter writer, CategoryNames? column)
    {
        byte[][] names = column switch
        {
            CategoryNames.Text text => Array.ConvertAll(text.Values, name => Encoding.UTF8.GetBytes(name)),
            CategoryNames.Unusable unusable => unusable.Stored,
            _ => [],
        };

        // An empty list of names has the one offset 0, which tells it from a feature that takes numbers or codes.
        bool takesNumbers = column is null or CategoryNames.Unnamed;
        writer.List("offsets", takesNumbers ? [] : names.Select(name => name.Length).ToOffsets());
        writer.List("values", [.. names.SelectMany(name => name).Select(letter => (int)(sbyte)letter)]);
        return SortedCodes(names, SignedByteOrder);
    }

    // XGBoost finds a name by binary search in this order.
    private static IEnumerable<int> SortedCodes<T>(T[] names, Comparer<T> order) =>
        Enumerable.Range(0, names.Length).OrderBy(code => names[code], order);

    private static bool HasRepeats<T>(T[] values) => values.Distinct().Count() < values.Length;
}
