using System.Collections.Immutable;
using Microsoft.Extensions.Logging;

namespace Kindling.Spark;

/// <summary>An estimator, a transformer or an evaluator: something that has parameters and can be saved.</summary>
/// <remarks>As in Spark ML, a setter changes the component and returns it.</remarks>
public abstract class Component
{
    private ImmutableSortedDictionary<string, string> _values =
        ImmutableSortedDictionary.Create<string, string>(StringComparer.Ordinal);

    private protected Component() => Uid = $"{GetType().Name}_{Guid.NewGuid().ToString("N")[^12..]}";

    /// <summary>The parameters that have been set, each under its first name.</summary>
    public IReadOnlyDictionary<string, string> Parameters => _values;

    /// <summary>What a <see cref="ParamMap"/> knows it by. It survives copying and saving.</summary>
    internal string Uid { get; set; }

    /// <summary>The components inside this one, whose parameters a <see cref="ParamMap"/> reaches too.</summary>
    internal virtual IEnumerable<Component> Children => [];

    /// <summary>This component, and those inside it at any depth.</summary>
    internal IEnumerable<Component> SelfAndDescendants =>
        Children.SelectMany(child => child.SelfAndDescendants).Prepend(this);

    /// <summary>Its parameters. Of two with one name, the first counts.</summary>
    private protected virtual IEnumerable<Param> Definitions => [];

    /// <summary>A parameter's value, or its default, as text; null if it has neither.</summary>
    /// <param name="name">Any of its names, in snake_case or camelCase.</param>
    /// <exception cref="ArgumentException">There is no such parameter.</exception>
    public string? Get(string name)
    {
        Param parameter = Find(name);
        return _values.GetValueOrDefault(parameter.Name) ?? parameter.Default;
    }

    /// <summary>Saves it as a folder. A save that is cut short leaves a folder that does not load.</summary>
    /// <param name="session">Writes the folder.</param>
    /// <param name="path">Any path that Spark can write.</param>
    /// <param name="overwrite">Whether to delete whatever is at the path.</param>
    /// <param name="cancellationToken">Stops the save.</param>
    /// <exception cref="IOException">The path exists, and <paramref name="overwrite"/> is false.</exception>
    public void Save(
        Session session, string path, bool overwrite = false, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(session);
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        FolderWriter.Save(this, session, path, overwrite, cancellationToken);
    }

    internal T Get<T>(Param<T> parameter) => parameter.Read(_values.GetValueOrDefault(parameter.Name));

    internal bool IsSet(Param parameter) => _values.ContainsKey(parameter.Name);

    internal bool Has(string name) => Definitions.Any(parameter => parameter.IsCalled(name));

    internal Param Find(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return Definitions.FirstOrDefault(parameter => parameter.IsCalled(name)) ?? throw new ArgumentException(
            $"{GetType().Name} has no parameter '{name}'."
            + Spelling.Suggest(name, Definitions.SelectMany(parameter => parameter.Names)));
    }

    /// <summary>Checks a value and sets it. Null restores the default.</summary>
    internal void Put(string name, object? value)
    {
        Param parameter = Find(name);

        // As in XGBoost, the one features column may be given as a list of them.
        if (parameter == Params.FeaturesCol && value is IEnumerable<string>)
        {
            parameter = Params.FeaturesCols;
        }

        if (value is null)
        {
            _values = _values.Remove(parameter.Name);
            return;
        }

        string text = parameter.Format(value);
        parameter.Check(text);
        _values = _values.Remove(parameter.Replaces ?? "").SetItem(parameter.Name, text);
    }

    /// <summary>A copy that has the map's values, and that later changes to this one do not reach.</summary>
    internal virtual Component Copy(ParamMap map)
    {
        var copy = (Component)MemberwiseClone();
        foreach (ParamMap.Entry entry in map.Entries.Where(entry => entry.Uid == Uid))
        {
            copy.Put(entry.Name, entry.Value);
        }

        return copy;
    }

    /// <summary>Adds whatever it holds besides its parameters to its folder.</summary>
    internal virtual void Write(FolderWriter folder)
    {
    }

    /// <summary>Reads what <see cref="Write"/> added, unless its constructor did.</summary>
    internal virtual void Read(FolderReader folder)
    {
    }

    internal void WarnOfIgnored(ILogger? logger)
    {
        foreach (Component component in SelfAndDescendants)
        {
            foreach ((string name, string value) in component._values)
            {
                component.Find(name).Check(value, logger);
            }
        }
    }

    /// <summary>Checks a component that is to go inside this one.</summary>
    private protected T Adopt<T>(T value)
        where T : Component
    {
        ArgumentNullException.ThrowIfNull(value);
        return value.SelfAndDescendants.Contains(this)
            ? throw new ArgumentException($"A {GetType().Name} cannot contain itself.", nameof(value))
            : value;
    }

    /// <summary>The error for a part that must be set before this component is used.</summary>
    private protected ArgumentException Lacks(string part) =>
        new($"The {GetType().Name} needs its {part}: call Set{char.ToUpperInvariant(part[0])}{part[1..]}.");
}
