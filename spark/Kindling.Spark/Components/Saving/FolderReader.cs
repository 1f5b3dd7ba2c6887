using System.Text;
using System.Text.RegularExpressions;
using Kindling.Formats;
using static System.FormattableString;

namespace Kindling.Spark;

/// <summary>Reads the folder of one component.</summary>
internal sealed partial class FolderReader
{
    private readonly Session _session;
    private readonly FunctionTransformer[] _functions;
    private readonly CancellationToken _cancellationToken;

    private FolderReader(
        Session session, string path, FunctionTransformer[] functions, CancellationToken cancellationToken)
    {
        (_session, Path, _functions, _cancellationToken) = (session, path, functions, cancellationToken);
        Metadata = JsonParser.Parse(
            Encoding.UTF8.GetBytes(Line("metadata")), $"The folder '{path}' is damaged: metadata");
    }

    public string Path { get; }

    public Field Metadata { get; }

    public static T Load<T>(
        Session session, string path, IEnumerable<FunctionTransformer>? functions, CancellationToken cancellationToken)
        where T : Component
    {
        ArgumentNullException.ThrowIfNull(session);
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        return new FolderReader(session, path.TrimEnd('/'), [.. functions ?? []], cancellationToken).Open<T>();
    }

    /// <summary>The text of a subfolder, joined, as XGBoost splits a large model over lines.</summary>
    public string Line(string name)
    {
        try
        {
            string pattern = GlobCharacter().Replace($"{Path}/{name}", @"\$0");
            return string.Concat(
                _session.ReadText(pattern, _cancellationToken).SelectMany(part => part.Split('\r', '\n')));
        }
        catch (DirectoryNotFoundException error)
        {
            throw new DirectoryNotFoundException(
                $"'{Path}' has no {name} folder: nothing is saved there, or its save did not finish.", error);
        }
    }

    public T Child<T>(string name)
        where T : Component => new FolderReader(_session, $"{Path}/{name}", _functions, _cancellationToken).Open<T>();

    public IEnumerable<T> Children<T>(string name)
        where T : Component => Enumerable.Range(0, Metadata[name].Parse(Syntax.Integer(0, ushort.MaxValue)))
            .Select(index => Child<T>(Invariant($"{name}/{index}")));

    public FunctionTransformer Function()
    {
        string name = Metadata["name"].Text;
        return _functions.Where(function => function?.Name == name).ToArray() is [var function]
            ? (FunctionTransformer)function.Copy(ParamMap.Empty)
            : throw new ArgumentException(
                $"The stage at '{Path}' is the function '{name}'. Give Load exactly one function of that name.");
    }

    public Booster Booster(string name) => Model(name, Kindling.Booster.Load);

    /// <summary>The model file in a subfolder.</summary>
    public T Model<T>(string name, Func<Stream, T> load)
    {
        try
        {
            return load(new MemoryStream(Encoding.UTF8.GetBytes(Line(name))));
        }
        catch (ModelFormatException error)
        {
            throw new ModelFormatException($"The folder '{Path}/{name}' is damaged. {error.Message}", error);
        }
    }

    /// <summary>Sets saved parameters. One that is refused is a fault of the folder.</summary>
    public Component Set(Func<Component> set)
    {
        try
        {
            return set();
        }
        catch (ArgumentException error)
        {
            throw new ModelFormatException($"The folder '{Path}' cannot be loaded. {error.Message}", error);
        }
    }

    // The brackets of an IPv6 host are no part of the pattern.
    [GeneratedRegex(@"(?<!^[\w+.-]+://[^/]*)[\[\]{}*?]")]
    private static partial Regex GlobCharacter();

    private T Open<T>()
        where T : Component
    {
        string kind = Metadata["class"].Text;
        Component component = XGBoostFolder.Open(kind, this) ?? OpenOwn(kind);
        component.Uid = Metadata["uid"].Text;
        return component as T ?? throw new ModelFormatException(
            $"The folder '{Path}' holds a {component.GetType().Name}, not a {typeof(T).Name}.");
    }

    private Component OpenOwn(string kind)
    {
        if (Metadata.Find("formatVersion")?.Parse(Syntax.Integer(1)) is > FolderWriter.FormatVersion and int version)
        {
            throw new ModelFormatException(
                Invariant($"The folder '{Path}' has format version {version}, so it needs a newer Kindling."));
        }

        Component component = SavedKinds.All.TryGetValue(kind, out Func<FolderReader, Component>? create)
            ? create(this)
            : throw new ModelFormatException($"The folder '{Path}' holds a {kind}, which Kindling cannot load.");
        component.Read(this);
        return Set(() => component.SetParams(Metadata["paramMap"].Spellings()));
    }
}
