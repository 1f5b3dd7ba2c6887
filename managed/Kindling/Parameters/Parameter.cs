namespace Kindling;

/// <summary>One row of a <see cref="ParameterTable"/>, whatever the type of its value.</summary>
/// <param name="names">Its usual name and then its aliases, with spaces between them.</param>
/// <param name="description">What it does.</param>
internal abstract class Parameter(string names, string description)
{
    public IReadOnlyList<string> Names { get; } = names.Split(' ');

    public string Name => Names[0];

    public string Description => description;

    /// <summary>The values that it takes, in words.</summary>
    public abstract string Values { get; }

    /// <summary>Its value when it is not set, or words that describe that value.</summary>
    public string Default => Show(ParameterValues.Empty);

    /// <summary>Sets it from text.</summary>
    /// <exception cref="ArgumentException">The value is malformed or out of range.</exception>
    public ParameterValues Parse(ParameterValues values, string text) => TryParse(values, text) ?? throw Refuse(text);

    /// <summary>Sets it from text, or gives null if the value is malformed or out of range.</summary>
    public abstract ParameterValues? TryParse(ParameterValues values, string text);

    /// <summary>Its value as the one text that stands for it. That of null, or of an empty list, is empty.</summary>
    public abstract string Format(ParameterValues values);

    /// <summary>Its value for a person to read: <see cref="Format"/>, or words where that is empty.</summary>
    public abstract string Show(ParameterValues values);

    /// <summary>The text of any value of its type, or null for a value of another type.</summary>
    public abstract string? Spell(object value);

    /// <summary>Holds a value that was set in code to the range that parsing enforces.</summary>
    public abstract void Check(ParameterValues values);

    public override string ToString() => Name;

    protected ArgumentException Refuse(string text) =>
        new($"The parameter {Name} is '{text}', but it must be {Values}.");
}

/// <summary>A parameter whose value has the type <typeparamref name="T"/>.</summary>
internal sealed class Parameter<T>(string names, Syntax<T> syntax, T defaultValue, string description = "")
    : Parameter(names, description)
{
    public T DefaultValue => defaultValue;

    public override string Values =>
        syntax.Choices is { } choices ? $"one of {string.Join(", ", choices())}" : syntax.Values;

    public override ParameterValues? TryParse(ParameterValues values, string text) =>
        syntax.TryParse(text, out T value) && syntax.Allows(value)
            ? values.With(this, syntax.Repeat(values.Get(this), value))
            : null;

    public override string Format(ParameterValues values) => syntax.Format(values.Get(this));

    public override string Show(ParameterValues values) => Format(values) is { Length: > 0 } text ? text : syntax.None;

    public override string? Spell(object value) => value is T typed ? syntax.Format(typed) : null;

    public override void Check(ParameterValues values)
    {
        if (!syntax.Allows(values.Get(this)))
        {
            throw Refuse(Format(values));
        }
    }
}
