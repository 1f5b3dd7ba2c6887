using System.Text.Json;
using static System.FormattableString;

namespace Kindling.Spark;

/// <summary>A value in a folder's metadata. Reading it as what it is not gives an error that names it.</summary>
internal readonly record struct Fact(JsonElement Value, string Folder, string Name)
{
    public Fact? Find(string name) => Expect(JsonValueKind.Object, "an object").TryGetProperty(name, out var value)
        && value.ValueKind != JsonValueKind.Null ? new Fact(value, Folder, $"{Name}.{name}") : null;

    public Fact Get(string name) => Find(name) ?? throw Damaged($"has no {name}");

    public string Text() => Expect(JsonValueKind.String, "text").GetString()!;

    public T Parse<T>(Syntax<T> syntax) => syntax.TryParse(Value.ToString(), out T value) && syntax.Allows(value)
        ? value
        : throw Damaged($"must be {syntax.Values}");

    public IEnumerable<Fact> Items()
    {
        Fact list = this;
        return Expect(JsonValueKind.Array, "a list").EnumerateArray()
            .Select((item, index) => list with { Value = item, Name = Invariant($"{list.Name}[{index}]") });
    }

    public double[] Numbers() => [.. Items().Select(item => item.Parse(ParamText.AnyNumber))];

    /// <summary>The members of an object that are not null, with their values as text.</summary>
    public Dictionary<string, string> Pairs()
    {
        Dictionary<string, string> pairs = [];
        foreach (JsonProperty member in Expect(JsonValueKind.Object, "an object").EnumerateObject())
        {
            if (member.Value.ValueKind != JsonValueKind.Null)
            {
                pairs[member.Name] = member.Value.ToString();
            }
        }

        return pairs;
    }

    public ModelFormatException Damaged(string fault) => new($"The folder '{Folder}' is damaged: {Name} {fault}.");

    private JsonElement Expect(JsonValueKind kind, string words) =>
        Value.ValueKind == kind ? Value : throw Damaged($"must be {words}");
}
