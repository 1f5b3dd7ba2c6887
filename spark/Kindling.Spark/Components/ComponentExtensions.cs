namespace Kindling.Spark;

/// <summary>Sets the parameters of any <see cref="Component"/> by name.</summary>
public static class ComponentExtensions
{
    /// <summary>Sets one parameter.</summary>
    /// <param name="component">What to change.</param>
    /// <param name="name">Any of the parameter's names, in snake_case or camelCase.</param>
    /// <param name="value">A number, a flag, an enumeration, a list or text. Null restores the default.</param>
    /// <exception cref="ArgumentException">The name is unknown, or the value is refused.</exception>
    public static T Set<T>(this T component, string name, object? value)
        where T : Component
    {
        ArgumentNullException.ThrowIfNull(component);
        component.Put(name, value);
        return component;
    }

    /// <summary>Sets each parameter of a dictionary, as <see cref="Set"/> does.</summary>
    /// <exception cref="ArgumentException">A name is unknown, or a value is refused.</exception>
    public static T SetParams<T, TValue>(this T component, IEnumerable<KeyValuePair<string, TValue>> parameters)
        where T : Component
    {
        ArgumentNullException.ThrowIfNull(parameters);
        return parameters.Aggregate(component, (changed, pair) => changed.Set(pair.Key, pair.Value));
    }
}
