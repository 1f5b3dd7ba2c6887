using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Kindling;

internal delegate bool Parser<T>(string text, out T value);

/// <summary>How the values of a parameter are described, read, checked and written.</summary>
/// <param name="Values">What is allowed, in words.</param>
/// <param name="TryParse">Reads any of a value's spellings.</param>
/// <param name="Allows">Whether a value is in range.</param>
/// <param name="Format">Writes the one spelling that models keep. That of null, or of an empty list, is empty.</param>
internal sealed record Syntax<T>(string Values, Parser<T> TryParse, Func<T, bool> Allows, Func<T, string> Format)
{
    /// <summary>The names to choose from, where <see cref="Values"/> cannot list them beforehand.</summary>
    public Func<IEnumerable<string>>? Choices { get; init; }

    /// <summary>What null or an empty list means, in words.</summary>
    public string None { get; init; } = "none";

    /// <summary>The value of a parameter that is given again, from its earlier and its later value.</summary>
    public Func<T, T, T> Repeat { get; init; } = (_, later) => later;
}

/// <summary>The forms that parameters take as text. None depends on the locale.</summary>
internal static class Syntax
{
    public static Syntax<bool> Flag { get; } = new("true or false", TryParseFlag, _ => true, Show);

    public static Syntax<long> Seed { get; } = new("a whole number", TryParseNumber, _ => true, Show);

    public static Syntax<Device> Device { get; } =
        new("cpu, cuda or cuda:N", Kindling.Device.TryParse, _ => true, device => device.ToString());

    // The table of objectives names parameters, so this must not read it until the parameters have been defined.
    public static Syntax<Objective> Objective { get; } = new(
        "the name of an objective",
        TryParseObjective,
        Enum.IsDefined,
        objective => Enum.IsDefined(objective) ? objective.ToXGBoostName() : objective.ToString())
    {
        Choices = () => ObjectiveTable.All.Select(facts => facts.Name),
    };

    public static Syntax<IReadOnlyList<string>> Metrics { get; } =
        new("a list of metrics, such as [auc, error@0.7]", TryParseMetrics, AreMetrics, names => ListText.Join(names))
        {
            None = "the objective's",
            Repeat = (earlier, later) => [.. earlier, .. later],
        };

    /// <summary>A number that is used as a float.</summary>
    public static Syntax<double> Number(Interval interval) =>
        new($"a number {interval.Words}", TryParseNumber, interval.Contains, Show);

    /// <summary>A number that is used with its full precision.</summary>
    public static Syntax<double> Double(double least, double most = double.MaxValue)
    {
        string range = most == double.MaxValue ? Invariant($"from {least}") : Invariant($"from {least} to {most}");
        return new($"a number {range}", TryParseNumber, value => value >= least && value <= most, Show);
    }

    public static Syntax<int> Integer(int least, int most = int.MaxValue)
    {
        string range = most == int.MaxValue ? Invariant($"from {least}") : Invariant($"from {least} to {most}");
        return new($"a whole number {range}", TryParseNumber, value => value >= least && value <= most, Show);
    }

    /// <summary>A value that may be null, which <paramref name="none"/> explains.</summary>
    public static Syntax<T?> Optional<T>(Syntax<T> syntax, string none)
        where T : struct
    {
        bool TryParse(string text, out T? value)
        {
            value = syntax.TryParse(text, out T parsed) ? parsed : null;
            return value is not null;
        }

        bool Allows(T? value) => value is null || syntax.Allows(value.Value);
        string Format(T? value) => value is null ? "" : syntax.Format(value.Value);
        return new(syntax.Values, TryParse, Allows, Format) { None = none };
    }

    /// <summary>A list that may be empty, which <paramref name="none"/> explains.</summary>
    public static Syntax<IReadOnlyList<double>> Numbers(Interval interval, string none = "none")
    {
        // Several numbers need their brackets, or else a decimal comma would read as a list.
        static bool TryParse(string text, out IReadOnlyList<double> values) =>
            TryParseAll(text is ['[' or '(', ..] ? ListText.Items(text) : [text], out values);

        string words = $"a number {interval.Words}, or a list of them in brackets";
        return new(words, TryParse, values => values.All(interval.Contains), ShowAll) { None = none };
    }

    /// <summary>An enumeration, whose members have the values of their names' places.</summary>
    public static Syntax<T> Choice<T>(params string[] names)
        where T : struct, Enum
    {
        bool TryParse(string text, out T value)
        {
            int place = Array.FindIndex(names, name => name.Equals(text, StringComparison.OrdinalIgnoreCase));
            value = Unsafe.BitCast<int, T>(place);
            return place >= 0;
        }

        string Format(T value) => names.ElementAtOrDefault(Unsafe.BitCast<T, int>(value)) ?? value.ToString();
        return new($"one of {string.Join(", ", names)}", TryParse, Enum.IsDefined, Format);
    }

    // NumberStyles.Float has no thousands separator, so 0,1 is refused. It takes 6.0 as a whole number.
    public static bool TryParseNumber<T>(string text, out T value)
        where T : struct, INumber<T> => T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    public static bool TryParseAll<T>(string[] items, out IReadOnlyList<T> values)
        where T : struct, INumber<T>
    {
        var parsed = new T[items.Length];
        values = parsed;
        return Enumerable.Range(0, items.Length).All(index => TryParseNumber(items[index], out parsed[index]));
    }

    public static string Show<T>(T value)
        where T : IFormattable => value.ToString(null, CultureInfo.InvariantCulture);

    /// <summary>The double that is spelled as a float is: 0.1 for 0.1f, where a cast gives 0.10000000149.</summary>
    public static double Widen(float value) =>
        TryParseNumber(Show(value), out double wide) && (float)wide == value ? wide : value;

    private static string Show(bool flag) => flag ? "true" : "false";

    private static string ShowAll(IReadOnlyList<double> values) => ListText.Join(values.Select(Show));

    private static bool TryParseFlag(string text, out bool value) =>
        bool.TryParse(text switch { "1" => "true", "0" => "false", _ => text }, out value);

    private static bool TryParseObjective(string text, out Objective value)
    {
        Objective? found = ObjectiveTable.Find(text);
        value = found.GetValueOrDefault();
        return found is not null;
    }

    private static bool TryParseMetrics(string text, out IReadOnlyList<string> names)
    {
        names = ListText.Items(text);
        return names.Count > 0;
    }

    // Parsing throws an error that says more than a refusal here would.
    private static bool AreMetrics(IReadOnlyList<string> names) => names.All(name => Metric.Parse(name) is not null);
}
