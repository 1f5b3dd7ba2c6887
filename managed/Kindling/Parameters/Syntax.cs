using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Kindling;

internal delegate bool Parser<T>(string text, out T value);

/// <summary>How the values of a parameter are described, read, checked and shown.</summary>
internal sealed record Syntax<T>(string Values, Parser<T> TryParse, Func<T, bool> Allows, Func<T, string> Format);

/// <summary>The forms that XGBoost's parameters take as text. None depends on the locale.</summary>
internal static partial class Syntax
{
    public static Syntax<bool> Flag { get; } = new(
        "true or false",
        (string text, out bool value) =>
            bool.TryParse(text switch { "1" => "true", "0" => "false", _ => text }, out value),
        _ => true,
        value => value ? "true" : "false");

    public static Syntax<long> Seed { get; } = new("a whole number", TryParseNumber, _ => true, Show);

    public static Syntax<Device> Device { get; } =
        new("cpu, cuda or cuda:N", Kindling.Device.TryParse, _ => true, device => device.ToString());

    public static Syntax<IReadOnlyList<string>> Metrics { get; } = new(
        "a list of metrics, such as [auc, error@0.7]",
        (string text, out IReadOnlyList<string> names) => (names = Items(text)).Count > 0,
        names => names.Select(Metric.Parse).All(metric => metric is not null),
        names => names.Count == 0 ? "the objective's" : string.Join(", ", names));

    public static Syntax<double> Number(Interval interval) =>
        new($"a number {interval.Words}", TryParseNumber, interval.Contains, Show);

    public static Syntax<int> Integer(int least, int most = int.MaxValue) => new(
        most == int.MaxValue
            ? Invariant($"a whole number from {least}")
            : Invariant($"a whole number from {least} to {most}"),
        TryParseNumber,
        value => value >= least && value <= most,
        Show);

    public static Syntax<T?> Optional<T>(Syntax<T> syntax, string unset)
        where T : struct => new(
        syntax.Values,
        (string text, out T? value) => (value = syntax.TryParse(text, out T parsed) ? parsed : null) is not null,
        value => value is null || syntax.Allows(value.Value),
        value => value is null ? unset : syntax.Format(value.Value));

    // Several numbers need their brackets, or else a decimal comma would read as a list.
    public static Syntax<IReadOnlyList<double>> Numbers(Interval interval, string unset) => new(
        $"a number {interval.Words}, or a list of them in brackets",
        (string text, out IReadOnlyList<double> values) =>
            TryParseAll(text is ['[' or '(', ..] ? Items(text) : [text], out values),
        values => values.All(interval.Contains),
        values => values.Count == 0 ? unset : $"[{string.Join(", ", values.Select(Show))}]");

    /// <summary>An enumeration, whose members have the values of their names' places.</summary>
    public static Syntax<T> Choice<T>(IReadOnlyList<string> names)
        where T : struct, Enum => new(
        $"one of {string.Join(", ", names)}",
        (string text, out T value) => Enum.IsDefined(value = Unsafe.BitCast<int, T>(names.ToList().IndexOf(text))),
        Enum.IsDefined,
        value => Enum.IsDefined(value) ? names[Unsafe.BitCast<T, int>(value)] : value.ToString());

    // NumberStyles.Float has no thousands separator, so 0,1 is refused. It takes 6.0 as a whole number.
    public static bool TryParseNumber<T>(string text, out T value)
        where T : struct, INumber<T> => T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    private static bool TryParseAll<T>(string[] items, out IReadOnlyList<T> values)
        where T : struct, INumber<T>
    {
        var parsed = new T[items.Length];
        values = parsed;
        return Enumerable.Range(0, items.Length).All(index => TryParseNumber(items[index], out parsed[index]));
    }

    private static string Show<T>(T value)
        where T : IFormattable => value.ToString(null, CultureInfo.InvariantCulture);

    /// <summary>The items of a list in Python's or JSON's form, or of a bare one. A last comma is allowed.</summary>
    private static string[] Items(string text)
    {
        string inner = text is ['[', .., ']'] or ['(', .., ')'] or ['{', .., '}'] ? text[1..^1].Trim() : text;
        return inner == "" ? [] : [.. (inner.EndsWith(',') ? inner[..^1] : inner).Split(',').Select(Unquote)];
    }

    private static string Unquote(string text) =>
        text.Trim() is var trimmed && trimmed is ['"', .., '"'] or ['\'', .., '\''] ? trimmed[1..^1] : trimmed;
}
