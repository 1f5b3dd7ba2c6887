using System.CommandLine;
using System.CommandLine.Parsing;
using Kindling.Data;

namespace Kindling.Cli.Launch;

/// <summary>The flags of <c>kindling train</c>, as far as they mean something on Spark.</summary>
internal sealed class SparkFlags(ParseResult parsed)
{
    public const string Address = "--spark";
    public const string Format = "--spark-format";

    // A flag that is not listed is refused, so a new flag is never silently ignored.
    private static readonly string[] Understood =
    [
        Address, Format, "--out", "--json", "--valid", "--resume", "--label", "--features", "--drop", "--categorical",
        "--weight", "--group", "--base-margin", "--rounds", "--early-stopping", "-p", "--device", "--workers",
        "--separator", "--missing", "--effort",
    ];

    private readonly Dictionary<string, string[]> _given = parsed.CommandResult.Children.OfType<OptionResult>()
        .Where(flag => !flag.Implicit)
        .ToDictionary(flag => flag.Option.Name, flag => flag.Tokens.Select(token => token.Value).ToArray());

    /// <summary>The flags that only Spark has.</summary>
    public static Option[] Create() =>
    [
        new Option<string>(Address)
        {
            Description = "Train on a Spark Connect cluster, which reads DATA and --valid itself.",
            HelpName = "sc://HOST:PORT",
        },
        new Option<string>(Format)
        {
            Description = "How Spark reads DATA: csv, parquet, orc, json, table or another. By default, by its name.",
            HelpName = "FORMAT",
        },
    ];

    /// <summary>Whether to train on Spark. It refuses flags that cannot work there, or only there.</summary>
    public bool ChooseSpark()
    {
        bool isChosen = _given.ContainsKey(Address);
        if (!isChosen && _given.ContainsKey(Format))
        {
            throw new UsageException($"{Format} needs {Address} sc://HOST:PORT.");
        }

        if (isChosen && _given.Keys.Except(Understood).FirstOrDefault() is { } flag)
        {
            throw new UsageException($"{flag} cannot be used with {Address}: " + flag switch
            {
                "--threads" => "each worker has the threads of spark.task.cpus.",
                "--rendezvous" or "--timeout" => "Spark starts the workers and brings them together.",
                "--checkpoint" => "the model comes here only when training ends.",
                "--time" => "the tool does not pass a time to Spark. Give the latest rows as --valid.",
                "--train-scores" => "the training rows' scores are kept with those of --valid, and only then.",
                _ => "Spark reads the data in its own way.",
            });
        }

        return isChosen && _given.ContainsKey("--resume") && !_given.ContainsKey("--rounds")
            ? throw new UsageException($"with {Address}, --resume needs --rounds N: an automatic fit starts afresh.")
            : isChosen;
    }

    /// <summary>The values of a flag, as they were typed.</summary>
    public string[] All(string flag) => _given.GetValueOrDefault(flag, []);

    public string? One(string flag) => All(flag) switch
    {
        [] => null,
        [string value] => value,
        _ => throw new UsageException($"with {Address}, {flag} takes one value."),
    };

    /// <summary>The estimator's parameters, but for its columns, rounds and effort.</summary>
    public Dictionary<string, object> Parameters()
    {
        Dictionary<string, object> parameters = [];
        foreach (string assignment in All("-p"))
        {
            if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [string name, string value])
            {
                throw new UsageException($"-p needs NAME=VALUE, not '{assignment}'.");
            }

            // A later value wins, except that metrics add up.
            parameters[name] =
                name == "eval_metric" && parameters.TryGetValue(name, out object? first) ? $"{first},{value}" : value;
        }

        (string Flag, string Name)[] others =
            [("--workers", "num_workers"), ("--device", "device"), ("--early-stopping", "early_stopping_rounds")];
        foreach ((string flag, string name) in others.Where(other => One(other.Flag) is not null))
        {
            parameters[name] = One(flag)!;
        }

        // Spark makes it null, but the model is to remember it too.
        if (One("--missing") is { } word && ValueText.Parse(word, ColumnType.Number) is double missing)
        {
            parameters["missing"] = missing;
        }

        return parameters;
    }
}
