using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Kindling.Data;

namespace Kindling.Cli.Commands;

/// <summary>Makes the arguments and flags that several commands have, so that they read and fail alike.</summary>
internal static class Flags
{
    private const string ThreadsName = "--threads";

    public static Argument<string> Model() => File("MODEL", "A model file of Kindling, XGBoost or LightGBM.");

    public static Argument<string> Data() => new("DATA")
    {
        Description =
            "A CSV, Parquet, Arrow or LIBSVM file, a folder or a quoted glob of them, or - for standard input.",
        CustomParser = result => result.Tokens[0].Value == "-" ? "-" : ParsePath("DATA", result),
    };

    public static Option<int?> Threads() => Number(ThreadsName, "The threads to use. By default, all.", least: 0);

    /// <summary>What <see cref="Threads"/> gave, in any command, or zero.</summary>
    public static int GivenThreads(this ParseResult parsed) =>
        parsed.CommandResult.Command.Options.Any(flag => flag.Name == ThreadsName)
            ? parsed.GetValue<int?>(ThreadsName) ?? 0
            : 0;

    public static Option<Device?> Device(string description) => new("--device")
    {
        Description = description,
        HelpName = "cpu|cuda|cuda:N",
        CustomParser = result => Kindling.Device.TryParse(result.Tokens[0].Value, out Device device)
            ? device
            : Fail<Device?>(result, $"--device needs cpu, cuda or cuda:N, not '{result.Tokens[0].Value}'."),
    };

    public static Option<bool> Json() => new("--json") { Description = "Print the result as one JSON object." };

    public static Option<string> Weight() => Column("--weight", "The column that weighs each row.");

    public static Option<string> Group() => Column("--group", "The column that names each row's query, for ranking.");

    public static Option<string[]> BaseMargin() =>
        Columns("--base-margin", "The column of starting margins, or one for each output.");

    public static Argument<string> File(string name, string description) =>
        new(name) { Description = description, CustomParser = result => ParsePath(name, result) };

    public static Option<string> FileOption(string name, string description, bool required = false) => new(name)
    {
        Description = description,
        HelpName = "FILE",
        Required = required,
        CustomParser = result => ParsePath(name, result),
    };

    public static Option<string> Column(string name, string description) =>
        new(name) { Description = description, HelpName = "COL" };

    public static Option<string[]> Columns(string name, string description, bool required = false) =>
        new(name) { Description = description, HelpName = "COL[,COL]", Required = required };

    public static Option<int?> Number(string name, string description, int least) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result => WholeNumber(result.Tokens[0].Value) is { } number && number >= least
            ? number
            : Fail<int?>(result, $"{name} needs a whole number from {least} up, not '{result.Tokens[0].Value}'."),
    };

    public static Option<T?> Choice<T>(string name, string description, params (string Word, T Value)[] choices)
        where T : struct
    {
        string[] words = [.. choices.Select(choice => choice.Word)];
        return new(name)
        {
            Description = description,
            HelpName = string.Join('|', words),
            CustomParser = result => Array.IndexOf(words, result.Tokens[0].Value) is >= 0 and int index
                ? choices[index].Value
                : Fail<T?>(result, $"{name} needs one of {string.Join(", ", words)}, not '{result.Tokens[0].Value}'."),
        };
    }

    public static Option<Range?> Rounds() => new("--rounds")
    {
        Description = "Use only the first N rounds, or those from FIRST up to but not including END, counted from 0.",
        HelpName = "N|FIRST:END",
        CustomParser = result => ParseRange(result.Tokens[0].Value) ?? Fail<Range?>(
            result, $"--rounds needs a count such as 50 or a range such as 10:50, not '{result.Tokens[0].Value}'."),
    };

    /// <summary>The range that <see cref="Rounds"/> gave, checked against a model.</summary>
    public static Range? RoundsOf(this ParseResult parsed, Option<Range?> flag, Booster model)
    {
        if (parsed.GetValue(flag) is not { } range)
        {
            return null;
        }

        int end = range.End.GetOffset(model.Rounds);
        return range.Start.Value < end && end <= model.Rounds
            ? range
            : throw new UsageException(
                $"--rounds must name at least one round, within 0:{model.Rounds} for this model.");
    }

    /// <summary>
    /// The columns in a list, as the file spells them. A value that is itself a name is not split at its commas.
    /// </summary>
    public static string[] ColumnsOf(this ParseResult parsed, Option<string[]> flag, DataFile file) =>
    [
        .. (parsed.GetValue(flag) ?? [])
            .SelectMany(value =>
                file.First.Match(value) is [] ? value.Split(',', StringSplitOptions.TrimEntries) : [value])
            .SelectMany(file.Resolve),
    ];

    /// <summary>The column that a flag names, as the file spells it.</summary>
    public static string? ColumnOf(this ParseResult parsed, Option<string> flag, DataFile file) =>
        parsed.GetValue(flag) is { } name ? file.Resolve(name).First() : null;

    /// <summary>The labels that a flag names, or else the one that the format has, or null.</summary>
    public static string[]? LabelsOf(this ParseResult parsed, Option<string[]> flag, DataFile file) =>
        parsed.ColumnsOf(flag, file) is [_, ..] labels ? labels : file.OwnLabel is { } label ? [label] : null;

    /// <summary>A flag whose parser gives null for text that is not of the form shown.</summary>
    public static Option<T?> Parsed<T>(
        string name, string form, string description, Func<string, T?> parse) => new(name)
        {
            Description = description,
            HelpName = form,
            CustomParser = result => parse(result.Tokens[0].Value)
                ?? Fail<T>(result, $"{name} needs a valid {form}, not '{result.Tokens[0].Value}'."),
        };

    public static int? WholeNumber(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    private static Range? ParseRange(string text) => text.Split(':') switch
    {
        [{ Length: > 0 } count] => ParseRange($"0:{count}"),
        ["", var end] => ParseRange($"0:{end}"),
        [var start, ""] when WholeNumber(start) is { } first => first..,
        [var start, var end] when (WholeNumber(start), WholeNumber(end)) is (int first, int last) => first..last,
        _ => null,
    };

    private static string? ParsePath(string name, ArgumentResult result) => result.Tokens[0].Value switch
    {
        "" => Fail<string>(result, $"{name} needs a file name, but it is empty."),
        ['-', ..] and var flag => Fail<string>(result, $"{name} needs a file name, not '{flag}'."),
        var path => path,
    };

    private static T? Fail<T>(ArgumentResult result, string cause)
    {
        result.AddError(cause);
        return default;
    }
}
