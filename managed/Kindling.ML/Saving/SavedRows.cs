using Microsoft.ML.Data;

namespace Kindling.ML;

/// <summary>What a loaded model scores: the features, and the trees as UBJSON in base 64.</summary>
internal sealed class SavedRow
{
    public const string FeaturesColumn = "Kindling.Features";
    public const string ModelColumn = "Kindling.Model";

    [ColumnName(FeaturesColumn)]
    public VBuffer<float> Features { get; set; }

    /// <summary>Text, because ML.NET would copy a vector of bytes for every row.</summary>
    [ColumnName(ModelColumn)]
    public ReadOnlyMemory<char> Model { get; set; }

    public static ReadOnlyMemory<char> Encode(Booster booster)
    {
        using var bytes = new MemoryStream();
        booster.Save(bytes, ModelFormat.Ubjson);
        return Convert.ToBase64String(bytes.GetBuffer(), 0, (int)bytes.Length).AsMemory();
    }

    public static Booster Decode(ReadOnlyMemory<char> text)
    {
        byte[] bytes = new byte[text.Length / 4 * 3];
        return Convert.TryFromBase64Chars(text.Span, bytes, out int length)
            ? Booster.Load(new MemoryStream(bytes, 0, length))
            : throw new ModelFormatException("The trees in the ML.NET model file are damaged.");
    }
}

internal sealed class LookupKey
{
    [ColumnName(SavedRow.ModelColumn)]
    public int Key { get; set; }
}

/// <summary>The class scores that have no column yet.</summary>
internal class Remainder
{
    public const string Column = "Kindling.Scores";

    [ColumnName(Column)]
    public VBuffer<float> Scores { get; set; }
}

internal sealed class Unpacked : Remainder
{
    public static readonly string[] Columns = [.. Enumerable.Range(0, 8).Select(index => $"Kindling{index}")];

    public float Kindling0, Kindling1, Kindling2, Kindling3, Kindling4, Kindling5, Kindling6, Kindling7;

    private float[] _rest = [];

    public void Take(ReadOnlySpan<float> scores)
    {
        Span<float> next = stackalloc float[Columns.Length];
        int count = Math.Min(next.Length, scores.Length);
        scores[..count].CopyTo(next);
        (Kindling0, Kindling1, Kindling2, Kindling3) = (next[0], next[1], next[2], next[3]);
        (Kindling4, Kindling5, Kindling6, Kindling7) = (next[4], next[5], next[6], next[7]);

        Array.Resize(ref _rest, scores.Length - count);
        scores[count..].CopyTo(_rest);
        Scores = new VBuffer<float>(_rest.Length, _rest);
    }
}
