using System.Globalization;
using System.Numerics;
using System.Text;

namespace Kindling.Formats.LightGbm;

/// <summary>The named values of one part of a LightGBM file: its header, a tree or its parameters.</summary>
/// <param name="place">That part, as an error calls it.</param>
internal sealed class Section(string place)
{
    private readonly Dictionary<string, ReadOnlyMemory<byte>> _values = new(StringComparer.Ordinal);

    /// <summary>Adds a line of a name, the separator and a value, or of a name alone.</summary>
    public void Add(ReadOnlyMemory<byte> line, char separator)
    {
        int end = line.Span.IndexOf((byte)separator);
        string name = Encoding.UTF8.GetString(end < 0 ? line.Span : line.Span[..end]);
        if (!_values.TryAdd(name, end < 0 ? default : line[(end + 1)..]))
        {
            throw Error(Field.Excerpt(name), "is given twice");
        }
    }

    public bool Has(string name) => _values.ContainsKey(name);

    public string Text(string name) => Encoding.UTF8.GetString(Bytes(name)).Trim(' ');

    public string[] Words(string name, int? count = null)
    {
        string[] words = Text(name).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        CheckCount(name, words.Length, count);
        return words;
    }

    public int Integer(string name, int least, int most)
    {
        int value = Numbers<int>(name, 1)[0];
        return value >= least && value <= most
            ? value
            : throw Error(name, FormattableString.Invariant($"is {value}, but it must be from {least} to {most}"));
    }

    /// <summary>Reads a list, in memory that follows the length of its text and not the count.</summary>
    public T[] Numbers<T>(string name, int? count = null)
        where T : INumber<T>
    {
        List<T> numbers = [];
        for (ReadOnlySpan<byte> rest = Bytes(name).TrimStart((byte)' '); !rest.IsEmpty;)
        {
            ReadOnlySpan<byte> word = rest.IndexOf((byte)' ') is >= 0 and int end ? rest[..end] : rest;
            numbers.Add(Parse<T>(name, word));
            rest = rest[word.Length..].TrimStart((byte)' ');
        }

        CheckCount(name, numbers.Count, count);
        return [.. numbers];
    }

    /// <summary>Reads a list that LightGBM takes to be zeros where it is absent.</summary>
    public T[] NumbersOrZeros<T>(string name, int count)
        where T : INumber<T> => Has(name) ? Numbers<T>(name, count) : new T[count];

    public ModelFormatException Error(string name, string fault) =>
        new($"In {place} of the LightGBM model, {name} {fault}.");

    private ReadOnlySpan<byte> Bytes(string name) =>
        _values.TryGetValue(name, out ReadOnlyMemory<byte> value) ? value.Span : throw Error(name, "is missing");

    private T Parse<T>(string name, ReadOnlySpan<byte> word)
        where T : INumber<T>
    {
        // C++ spells infinity otherwise than .NET does.
        word = word.SequenceEqual("inf"u8) ? "Infinity"u8 : word.SequenceEqual("-inf"u8) ? "-Infinity"u8 : word;
        return T.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out T? number)
            ? number
            : throw Error(name, $"holds '{Field.Excerpt(Encoding.UTF8.GetString(word))}', which is not valid there");
    }

    private void CheckCount(string name, int actual, int? expected)
    {
        if (actual != (expected ?? actual))
        {
            throw Error(name, $"has {actual} elements, but it must have {expected}");
        }
    }
}
