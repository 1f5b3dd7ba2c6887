using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>The parameters of one kind of model, by which its options are parsed, checked and shown.</summary>
/// <param name="foreign">The parameters that XGBoost or Spark ML has for that model, and Kindling has not.</param>
internal sealed class ParameterTable(params IReadOnlyList<ForeignParameter> foreign)
{
    private readonly List<Parameter> _rows = [];
    private readonly Dictionary<string, Parameter> _byKey = [];

    /// <summary>In the order of their definitions.</summary>
    public IReadOnlyList<Parameter> All => _rows;

    public IReadOnlyList<ForeignParameter> Foreign => foreign;

    /// <summary>Every parameter, set to its default.</summary>
    public ParameterValues Defaults { get; private set; } = ParameterValues.Empty;

    /// <summary>What names are compared by: max_depth, maxDepth and MaxDepth are one name.</summary>
    public static string Key(string name) => name.Trim().Replace("_", "", StringComparison.Ordinal).ToLowerInvariant();

    public static KeyValuePair<string, string> Split(string assignment) =>
        assignment.Split('=', 2) is [var name, var value]
            ? new(name, value)
            : throw new ArgumentException($"The parameter '{assignment}' must be written as name=value.");

    /// <summary>Adds a row. Only the initialisers of the class that holds the table call it.</summary>
    public Parameter<T> Define<T>(string names, Syntax<T> syntax, T defaultValue, string description = "")
    {
        var parameter = new Parameter<T>(names, syntax, defaultValue, description);
        _rows.Add(parameter);
        Defaults = Defaults.With(parameter, defaultValue);
        foreach (string name in parameter.Names)
        {
            _byKey.Add(Key(name), parameter);
        }

        return parameter;
    }

    public Parameter? Find(string name) => _byKey.GetValueOrDefault(Key(name));

    /// <summary>The word for a member of an enumeration, or null if no parameter has that type.</summary>
    public string? Spell(Enum choice) => _rows.Select(row => row.Spell(choice)).OfType<string>().FirstOrDefault();

    /// <summary>Sets one parameter from text, or accepts, warns of or refuses a foreign one.</summary>
    public ParameterValues Apply(ParameterValues values, string name, string? text, ILogger? logger)
    {
        text = text?.Trim() ?? "";
        if (Find(name) is { } parameter)
        {
            return parameter.Parse(values, text);
        }

        ForeignParameter other = foreign.FirstOrDefault(row => Key(row.Name) == Key(name)) ?? throw Unknown(name);
        other.Check(text, logger);
        return values;
    }

    /// <summary>The defaults, with each name and value applied in turn.</summary>
    public ParameterValues Parse(IEnumerable<KeyValuePair<string, string>> parameters, ILogger? logger)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        return parameters.Aggregate(Defaults, (values, pair) => Apply(values, pair.Key, pair.Value, logger));
    }

    /// <summary>Holds values that were set in code to the ranges that parsing enforces.</summary>
    public void Check(ParameterValues values) => _rows.ForEach(parameter => parameter.Check(values));

    public ArgumentException Unknown(string name)
    {
        IEnumerable<string> known = _rows.SelectMany(row => row.Names).Concat(foreign.Select(row => row.Name));
        return new ArgumentException($"There is no parameter '{name.Trim()}'.{Spelling.Suggest(name.Trim(), known)}");
    }
}
