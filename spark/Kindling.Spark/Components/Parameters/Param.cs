using Microsoft.Extensions.Logging;

namespace Kindling.Spark;

/// <summary>A parameter of a <see cref="Component"/>. Its value is kept, saved and tuned as text.</summary>
/// <param name="names">Its own name, and then any others, with spaces between them.</param>
/// <param name="fallback">What <see cref="Component.Get(string)"/> gives while it is not set.</param>
/// <param name="check">Throws for a value that is refused, and warns the logger of one that has no effect.</param>
internal class Param(string names, string? fallback, Action<string, ILogger?> check)
{
    /// <summary>A row of one of the library's tables.</summary>
    public Param(Parameter row, params string[] otherNames)
        : this(
            string.Join(' ', row.Names.Concat(otherNames)),
            row.Default,
            (text, _) => row.Parse(ParameterValues.Empty, text))
    {
    }

    public IReadOnlyList<string> Names { get; } = names.Split(' ');

    public string Name => Names[0];

    public string? Default => IsRequired ? null : fallback;

    public bool IsRequired { get; init; }

    /// <summary>The name of a parameter that setting this one clears.</summary>
    public string? Replaces { get; init; }

    /// <summary>Turns a value that it is given into the text that is kept.</summary>
    public Func<object, string> Format { get; init; } = ParamText.Of;

    /// <summary>A parameter of XGBoost or Spark ML that has no meaning here.</summary>
    public static Param Foreign(ForeignParameter parameter) => new(parameter.Name, null, parameter.Check);

    /// <summary>A foreign parameter that cannot change a result, and so only draws a warning.</summary>
    public static Param Ignored(string name, string reason, params string[] accepted) =>
        Foreign(new ForeignParameter(name, reason, accepted, null));

    /// <summary>A foreign parameter whose other values would change a result, and so are errors.</summary>
    public static Param Refused(string name, string reason, params string[] accepted) =>
        Foreign(new ForeignParameter(name, reason, accepted, []));

    /// <summary>The name of a column. An empty one means that there is no such column.</summary>
    public static Param<string> Column(string names, string fallback = "") => new(names, ParamText.Name, fallback);

    public static Param<string> Choice(string names, params IReadOnlyList<string> choices) =>
        new(names, ParamText.OneOf(choices), choices[0]);

    public bool IsCalled(string name) => Names.Select(ParameterTable.Key).Contains(ParameterTable.Key(name));

    public void Check(string text, ILogger? logger = null) => check(text, logger);
}

/// <summary>A parameter that the driver reads.</summary>
internal sealed class Param<T> : Param
{
    private readonly Parameter<T> _row;

    public Param(Parameter<T> row)
        : base(row) => _row = row;

    public Param(string names, Syntax<T> syntax, T fallback)
        : this(new Parameter<T>(names, syntax with { None = "" }, fallback))
    {
    }

    public T Read(string? text) => text is null ? _row.DefaultValue : _row.Parse(ParameterValues.Empty, text).Get(_row);
}
