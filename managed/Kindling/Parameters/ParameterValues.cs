namespace Kindling;

/// <summary>The parameters that were set, with their values. It never changes, and is compared by value.</summary>
internal sealed class ParameterValues : IEquatable<ParameterValues>
{
    private readonly Dictionary<Parameter, object?> _values;

    private ParameterValues(Dictionary<Parameter, object?> values) => _values = values;

    public static ParameterValues Empty { get; } = new([]);

    /// <summary>The parameters that were set, in no particular order.</summary>
    public IEnumerable<Parameter> Keys => _values.Keys;

    public bool IsSet(Parameter parameter) => _values.ContainsKey(parameter);

    /// <summary>The value that was set, or else the default.</summary>
    public T Get<T>(Parameter<T> parameter) =>
        _values.TryGetValue(parameter, out object? value) ? (T)value! : parameter.DefaultValue;

    public ParameterValues With<T>(Parameter<T> parameter, T value) => new(new(_values) { [parameter] = value });

    public ParameterValues Where(Func<Parameter, bool> keep) => new(new(_values.Where(pair => keep(pair.Key))));

    /// <summary>These values, and the others' for each parameter that is not set here.</summary>
    public ParameterValues Over(ParameterValues others) =>
        new(new(_values.Concat(others._values.Where(pair => !IsSet(pair.Key)))));

    // Text compares lists by their items.
    public bool Equals(ParameterValues? other) => other is not null
        && _values.Count == other._values.Count
        && Keys.All(parameter => other.IsSet(parameter) && parameter.Format(this) == parameter.Format(other));

    public override bool Equals(object? other) => Equals(other as ParameterValues);

    public override int GetHashCode() =>
        Keys.Aggregate(0, (hash, parameter) => hash ^ HashCode.Combine(parameter.Name, parameter.Format(this)));
}
