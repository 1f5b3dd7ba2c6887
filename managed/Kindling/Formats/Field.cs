using System.Globalization;
using System.Numerics;
using Kindling.Models;
using static System.FormattableString;

namespace Kindling.Formats;

/// <summary>
/// A value in a JSON or UBJSON document: a model file, or the metadata of a folder on Spark. It knows its place, so
/// that every error names it. A member that is null counts as absent.
/// </summary>
internal sealed class Field
{
    private static readonly Syntax<double> FiniteNumber =
        new("a finite number", Syntax.TryParseNumber, double.IsFinite, number => Invariant($"{number}"));

    private readonly Field? _parent;
    private readonly string? _name;
    private readonly int _index;

    // A dictionary of members, a list of items, a string, a NumberList, or null.
    private object? _value;

    // Where it lies in a JSON document.
    private ReadOnlyMemory<byte> _json;

    /// <summary>Makes the root.</summary>
    /// <param name="subject">How an error's sentence starts, if the document is not a model file.</param>
    public Field(string? subject = null) => _name = subject;

    private Field(Field parent, string? name, int index) => (_parent, _name, _index) = (parent, name, index);

    public IReadOnlyDictionary<string, Field> Members =>
        _value as Dictionary<string, Field> ?? throw Error("is not an object");

    /// <summary>The elements of a list of objects or strings.</summary>
    public IReadOnlyList<Field> Items => _value switch
    {
        List<Field> items => items,
        NumberList { Count: 0 } => [],
        _ => throw Error("is not a list of objects or strings"),
    };

    public string Text => _value as string ?? throw Error("is not a string");

    /// <summary>A string's text, or any other value as its JSON spells it.</summary>
    public string Spelling => _value as string ?? JsonNumbers.Spell(_json.Span);

    private NumberList Numbers => _value switch
    {
        NumberList numbers => numbers,
        List<Field> items when items.Any(item => item._value is NumberList && !item.IsList) =>
            throw Error("mixes numbers with other values"),
        _ => throw Error("does not hold numbers"),
    };

    private bool IsList => _json.Span is [(byte)'[', ..];

    private bool IsNull => _json.Span.SequenceEqual("null"u8);

    private Field Root => _parent?.Root ?? this;

    private int Depth => _parent is null ? 0 : _parent.Depth + 1;

    private string Path =>
        _parent is null ? ""
        : _name is null ? Invariant($"{_parent.Path}[{_index}]")
        : _parent._parent is null ? Excerpt(_name)
        : $"{_parent.Path}.{Excerpt(_name)}";

    public Field this[string name] => Find(name) ?? throw new Field(this, name, 0).Error("is missing");

    /// <summary>Text from a file, made short and safe to show on one line.</summary>
    public static string Excerpt(string text) =>
        string.Concat(text.Take(40).Select(letter => char.IsControl(letter) ? '?' : letter))
            + (text.Length > 40 ? "..." : "");

    public Field? Find(string name) => Members.GetValueOrDefault(name) is { IsNull: false } member ? member : null;

    public ModelFormatException Error(string fault) => new(
        _parent is null ? $"{_name ?? "The model file"} {fault}."
        : Root._name is { } subject ? $"{subject}.{Path} {fault}."
        : $"The model's {Path} {fault}.");

    public ModelFormatException CutShort() => Root.Error(_parent is null ? "is cut short" : $"is cut short in {Path}");

    /// <summary>The <see cref="Spelling"/> of each member.</summary>
    public Dictionary<string, string> Spellings() =>
        Members.Where(member => !member.Value.IsNull)
            .ToDictionary(member => member.Key, member => member.Value.Spelling);

    public T Parse<T>(Syntax<T> syntax) => syntax.TryParse(Spelling, out T value) && syntax.Allows(value)
        ? value
        : throw Error($"must be {syntax.Values}");

    /// <summary>Parses the elements of a list in JSON, be they numbers or strings.</summary>
    public T[] ParseEach<T>(Syntax<T> syntax, long? count = null)
    {
        string[] spellings = !IsList ? throw Error("is not a list")
            : _value is NumberList { Count: > 0 } ? Spelling[1..^1].Split(',', StringSplitOptions.TrimEntries)
            : [.. Items.Select(item => item.Spelling)];
        CheckCount(spellings.Length, count);
        return Array.ConvertAll(spellings, text => syntax.TryParse(text, out T value) && syntax.Allows(value)
            ? value
            : throw Error($"holds something that is not {syntax.Values}"));
    }

    public double Double() => Parse(FiniteNumber);

    public double[] Doubles(long? count = null) => ParseEach(FiniteNumber, count);

    /// <summary>The place of its text among the words.</summary>
    public int Choose(string[] words) => Array.IndexOf(words, Text) is >= 0 and int place
        ? place
        : throw Error($"is not one of {string.Join(", ", words)}");

    public float[] Floats(long? count = null)
    {
        float[] values = new float[CheckCount(Numbers.Count, count)];
        return Numbers.TryRead(values) ? values : throw Error("holds something that is not a number");
    }

    public T[] Integers<T>(long? count = null)
        where T : IBinaryInteger<T>, IMinMaxValue<T>
    {
        var values = new T[CheckCount(Numbers.Count, count)];
        return Numbers.TryReadIntegers<T>(values)
            ? values
            : throw Error(Invariant(
                $"holds something that is not a whole number from {T.MinValue} to {T.MaxValue}"));
    }

    public int CheckCount(int actual, long? expected) =>
        actual == (expected ?? actual) ? actual : throw Error($"has {actual} elements, where {expected} are expected");

    // XGBoost stores each parameter as a string.
    public long ParseInteger(long least, long most) =>
        long.TryParse(Text, NumberStyles.Integer, CultureInfo.InvariantCulture, out long value)
        && value >= least && value <= most
            ? value
            : throw Error($"is '{Excerpt(Text)}', not a whole number from {least} to {most}");

    public int ParseCount(int least, int most = int.MaxValue) => (int)ParseInteger(least, most);

    /// <summary>Parses a count that must be the length of another field.</summary>
    public int ParseCountOf(int length, string other) =>
        ParseCount(0) == length ? length : throw Error($"is {Excerpt(Text)}, but {other} has {length} elements");

    public float ParseFloat() => ParseFloat(Text);

    /// <summary>Parses one number, or several in brackets or parentheses.</summary>
    public float[] ParseFloats() =>
        Array.ConvertAll(Text.Trim('[', ']', '(', ')', ' ').TrimEnd(',').Split(','), ParseFloat);

    public bool ParseFlag() => Text.ToUpperInvariant() switch
    {
        "1" or "TRUE" => true,
        "0" or "FALSE" => false,
        _ => throw Error($"is '{Excerpt(Text)}', not 0 or 1"),
    };

    // The parsers build a document with the members below.
    public void Set(string text) => _value = text;

    public void Set(NumberList numbers) => _value = numbers;

    public void SetJson(ReadOnlyMemory<byte> json) => _json = json;

    public void BeginObject() => Begin(new Dictionary<string, Field>(StringComparer.Ordinal));

    public void BeginList() => Begin(new List<Field>());

    public Field AddMember(string name)
    {
        var member = new Field(this, name, 0);
        return ((Dictionary<string, Field>)_value!).TryAdd(name, member) ? member : throw member.Error("appears twice");
    }

    public Field AddItem()
    {
        var items = (List<Field>)_value!;
        items.Add(new Field(this, null, items.Count));
        return items[^1];
    }

    private void Begin(object container) =>
        _value = Depth < ModelLimits.Nesting
            ? container
            : throw Error($"is nested more than {ModelLimits.Nesting} levels deep");

    private float ParseFloat(string text) =>
        float.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out float value) && float.IsFinite(value)
            ? value
            : throw Error($"holds '{Excerpt(text)}', which is not a finite number");
}
