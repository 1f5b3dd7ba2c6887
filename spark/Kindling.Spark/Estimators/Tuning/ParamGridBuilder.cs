namespace Kindling.Spark;

/// <summary>Builds every combination of some parameters' values.</summary>
public sealed class ParamGridBuilder
{
    private readonly List<ParamMap.Entry[]> _axes = [];

    /// <summary>Adds a parameter with the values to try, in place of any that it was given before.</summary>
    /// <param name="stage">The estimator to tune, or a stage inside it.</param>
    /// <param name="name">Any of the parameter's names, in snake_case or camelCase.</param>
    /// <param name="values">At least one value.</param>
    /// <exception cref="ArgumentException">The name is unknown, or a value is refused.</exception>
    public ParamGridBuilder AddGrid<TValue>(PipelineStage stage, string name, params TValue[] values)
        where TValue : notnull
    {
        ArgumentNullException.ThrowIfNull(stage);
        ArgumentNullException.ThrowIfNull(values);
        Param parameter = stage.Find(name);
        if (values.Length == 0 || values.Any(value => value is null))
        {
            throw new ArgumentException($"The grid has no value, or a null, for {name}.", nameof(values));
        }

        string[] texts = [.. values.Select(value => parameter.Format(value))];
        Array.ForEach(texts, text => parameter.Check(text));
        _axes.RemoveAll(axis => axis[0].Uid == stage.Uid && axis[0].Name == parameter.Name);
        _axes.Add([.. texts.Select(text => new ParamMap.Entry(stage.Uid, parameter.Name, text))]);
        return this;
    }

    /// <summary>The combinations. The parameter that was added last changes fastest.</summary>
    public IReadOnlyList<ParamMap> Build() => _axes.Aggregate<ParamMap.Entry[], ParamMap[]>(
        [ParamMap.Empty],
        (maps, axis) => [.. maps.SelectMany(_ => axis, (map, entry) => new ParamMap([.. map.Entries, entry]))]);
}
