using System.Globalization;
using System.Numerics;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Kindling;

/// <summary>The parameters of one kind of options, by which they are parsed, checked and compared.</summary>
internal sealed class ParameterList<TOptions>(params ForeignParameter[] foreign)
    where TOptions : class
{
    private readonly List<Parameter> _parameters = [];

    /// <summary>Those of Spark ML that have no option here.</summary>
    public IReadOnlyList<ForeignParameter> Foreign => foreign;

    public ParameterList<TOptions> Number<T>(
        string name, Func<TOptions, T> get, Func<TOptions, T, TOptions> set, T least, T? most = null)
        where T : struct, INumber<T>, IMinMaxValue<T>
    {
        string kind = typeof(T) == typeof(double) ? "a number" : "a whole number";
        string range = (least == T.MinValue ? "" : Invariant($" from {least}"))
            + (most is null ? "" : Invariant($" to {most}"));
        _parameters.Add(new(name, kind + range, options => Invariant($"{get(options)}"), (options, text) =>
            T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T value)
            && value >= least && value <= (most ?? T.MaxValue)
                ? set(options, value)
                : null));
        return this;
    }

    /// <summary>A parameter whose value is the place of one of the words.</summary>
    public ParameterList<TOptions> Choice(
        string name, Func<TOptions, int> get, Func<TOptions, int, TOptions> set, params string[] words)
    {
        _parameters.Add(new(
            name,
            string.Join(" or ", words),
            options => words.ElementAtOrDefault(get(options)) ?? Invariant($"{get(options)}"),
            (options, text) => Array.IndexOf(words, text.ToLowerInvariant()) is >= 0 and int place
                ? set(options, place)
                : null));
        return this;
    }

    public ParameterList<TOptions> Flag(string name, Func<TOptions, bool> get, Func<TOptions, bool, TOptions> set) =>
        Choice(name, options => get(options) ? 0 : 1, (options, place) => set(options, place == 0), "true", "false");

    public TOptions Parse(TOptions options, IEnumerable<KeyValuePair<string, string>> parameters, ILogger? logger)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        foreach ((string name, string? given) in parameters)
        {
            string value = given?.Trim() ?? "";
            bool Matches(string known) => ParameterTable.Key(known) == ParameterTable.Key(name.Trim());
            if (_parameters.Find(parameter => Matches(parameter.Name)) is { } own)
            {
                options = own.Apply(options, value);
                continue;
            }

            IEnumerable<string> names = _parameters.Select(known => known.Name);
            (Array.Find(foreign, parameter => Matches(parameter.Name)) ?? throw new ArgumentException(
                $"There is no parameter '{name}'.{Spelling.Suggest(name, names)}")).Judge(value, logger);
        }

        return options;
    }

    public void Check(TOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        _parameters.ForEach(parameter => parameter.Apply(options, parameter.Show(options)));
    }

    public IEnumerable<(string Name, string Value)> Describe(TOptions options) =>
        _parameters.Select(parameter => (parameter.Name, parameter.Show(options)));

    private sealed record Parameter(
        string Name, string Range, Func<TOptions, string> Show, Func<TOptions, string, TOptions?> Read)
    {
        public TOptions Apply(TOptions options, string value) =>
            Read(options, value) ?? throw new ArgumentException($"The parameter {Name} needs {Range}, not '{value}'.");
    }
}
