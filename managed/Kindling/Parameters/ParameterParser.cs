using Microsoft.Extensions.Logging;

namespace Kindling;

/// <summary>Applies one name and value to options.</summary>
internal static class ParameterParser
{
    private static readonly Dictionary<string, BoosterParameter> Parameters = ParameterTable.All
        .SelectMany(parameter => parameter.Aliases.Prepend(parameter.Name), (parameter, name) => (Key(name), parameter))
        .ToDictionary();

    private static readonly Dictionary<string, ForeignParameter> Foreign = ForeignParameter.All
        .ToDictionary(parameter => Key(parameter.Name));

    public static KeyValuePair<string, string> Split(string assignment) =>
        assignment.Split('=', 2) is [var name, var value]
            ? new(name, value)
            : throw new ArgumentException($"The parameter '{assignment}' must be written as name=value.");

    public static BoosterOptions Apply(BoosterOptions options, string name, string value, ILogger? logger)
    {
        (name, value) = (name.Trim(), value?.Trim() ?? "");
        switch (Key(name), value)
        {
            case ("objective", "reg:linear"):
                return options with { Objective = Objective.SquaredError };
            case ("treemethod", "gpu_hist"):
                return options.Device == Device.Cpu ? options with { Device = Device.Cuda } : options;
        }

        if (Parameters.TryGetValue(Key(name), out BoosterParameter? parameter))
        {
            return parameter.Apply(options, value);
        }

        if (Foreign.TryGetValue(Key(name), out ForeignParameter? foreign))
        {
            foreign.Judge(value, logger);
            return options;
        }

        IEnumerable<string> known = ParameterTable.All
            .SelectMany(other => other.Aliases.Prepend(other.Name))
            .Concat(ForeignParameter.All.Select(other => other.Name));
        throw new ArgumentException($"There is no parameter '{name}'.{Spelling.Suggest(name, known)}");
    }

    // max_depth, maxDepth and MaxDepth are one name.
    public static string Key(string name) => name.Replace("_", "", StringComparison.Ordinal).ToLowerInvariant();
}
