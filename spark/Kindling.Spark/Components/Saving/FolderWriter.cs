using System.Buffers;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using static System.FormattableString;

namespace Kindling.Spark;

/// <summary>Gathers the lines of a component's folder, so that nothing is deleted until all of them exist.</summary>
internal sealed class FolderWriter
{
    /// <summary>Rises when an older reader would misread a folder.</summary>
    public const int FormatVersion = 1;

    private readonly string _path;
    private readonly List<(string Folder, string Line)> _lines;
    private readonly Dictionary<string, Delegate> _functions;

    private FolderWriter(string path, List<(string, string)> lines, Dictionary<string, Delegate> functions) =>
        (_path, _lines, _functions) = (path, lines, functions);

    public JsonObject Metadata { get; } = [];

    public static void Save(
        Component component, Session session, string path, bool overwrite, CancellationToken cancellationToken)
    {
        List<(string Folder, string Line)> lines = [];
        new FolderWriter(path.TrimEnd('/'), lines, []).Add(component);
        lines.ForEach(text => session.CheckText(text.Folder, text.Line));

        // A session can only write text. Writing it at the root claims the path, and clears all of an older save.
        cancellationToken.ThrowIfCancellationRequested();
        session.WriteText(path, $"A saved {component.GetType()}.", overwrite, cancellationToken);
        foreach ((string folder, string line) in lines)
        {
            session.WriteText(folder, line, overwrite: false, cancellationToken);
        }
    }

    public static JsonObject ToJson(IEnumerable<KeyValuePair<string, string>> parameters) =>
        new(parameters.Select(pair => KeyValuePair.Create(pair.Key, (JsonNode?)pair.Value)));

    // JSON has no NaN or infinity, so those are text.
    public static JsonArray ToJson(IEnumerable<double> numbers) =>
        new([.. numbers.Select(number => double.IsFinite(number) ? (JsonNode)number : ParamText.Of(number))]);

    public void AddLine(string name, string line) => _lines.Add(($"{_path}/{name}", line));

    public void AddBooster(string name, Booster booster) =>
        AddLine(name, Encoding.UTF8.GetString(booster.ToBytes(ModelFormat.Json)));

    /// <summary>Only the name is saved, so loading would give two functions of one name the same code.</summary>
    public void AddFunction(string name, Delegate code) =>
        Metadata["name"] = _functions.TryAdd(name, code) || _functions[name] == code
            ? name
            : throw new ArgumentException($"Two function stages have the name '{name}'. Give each its own.");

    public void AddChild(string name, Component child) =>
        new FolderWriter($"{_path}/{name}", _lines, _functions).Add(child);

    public void AddChildren(string name, IReadOnlyList<Component> children)
    {
        Metadata[name] = children.Count;
        for (int index = 0; index < children.Count; index++)
        {
            AddChild(Invariant($"{name}/{index}"), children[index]);
        }
    }

    // The metadata comes last, so a folder that has it is whole.
    private void Add(Component component)
    {
        Metadata["class"] = component.GetType().FullName;
        Metadata["formatVersion"] = FormatVersion;
        Metadata["uid"] = component.Uid;
        Metadata["paramMap"] = ToJson(component.Parameters);
        component.Write(this);
        var line = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(line, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            Metadata.WriteTo(writer);
        }

        AddLine("metadata", Encoding.UTF8.GetString(line.WrittenSpan));
    }
}
