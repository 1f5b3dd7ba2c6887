using System.CommandLine;
using Kindling.Cli.Launch;
using Kindling.Cli.Output;
using Kindling.Data;
using Kindling.Data.Table;
using Kindling.Distributed;

namespace Kindling.Cli.Commands;

/// <summary>
/// What <c>train</c> and <c>cv</c> share: the flags that describe a training file and the parameters.
/// </summary>
internal abstract class FittingCommand : ToolCommand
{
    private readonly Option<string[]> _label =
        Flags.Columns("--label", "The column to predict, or several. A LIBSVM file needs none.");
    private readonly FeatureFlags _features = new("The columns to learn from. By default, all others but identifiers.");
    private readonly Option<string[]> _categorical =
        Flags.Columns("--categorical", "Columns of categories that look like numbers.");
    private readonly Option<string> _weight = Flags.Weight();
    private readonly Option<string[]> _baseMargin = Flags.BaseMargin();
    private readonly Option<int?> _threads = Flags.Threads();
    private readonly Option<Device?> _device = Flags.Device("Where to train. By default, cpu.");
    private readonly Option<string[]> _parameters = new("-p")
    {
        Description = "An XGBoost parameter, such as max_depth=8. May be repeated.",
        HelpName = "NAME=VALUE",
    };

    /// <param name="name">The command.</param>
    /// <param name="description">Its help.</param>
    /// <param name="rounds">The help of <c>--rounds</c>.</param>
    protected FittingCommand(string name, string description, string rounds)
        : base(name, description)
    {
        Rounds = Flags.Number("--rounds", rounds, least: 0);
        Arguments.Add(Data);
        Add(
            _label,
            _features.Features,
            _features.Drop,
            _categorical,
            _weight,
            Group,
            _baseMargin,
            Rounds,
            EarlyStopping,
            _parameters,
            _threads,
            _device);
        Add(Reading.All);
    }

    protected Argument<string> Data { get; } = Flags.Data();

    protected ReadingFlags Reading { get; } = new();

    protected Option<string> Group { get; } = Flags.Group();

    protected Option<int?> Rounds { get; }

    protected Option<int?> EarlyStopping { get; } = Flags.Number(
        "--early-stopping", "Stop when the last metric has not improved on held-out rows for N rounds.", least: 1);

    /// <summary>All that decides which columns of a file are the features of a new model, and of what kind.</summary>
    protected string[] ColumnChoices(ParseResult parsed, DataFile file) =>
    [
        .. file.ColumnNames,
        .. from flag in new[] { _features.Features, _features.Drop, _categorical }
           from column in parsed.ColumnsOf(flag, file)
           select $"{flag.Name} {column}",
    ];

    /// <summary>Whether the parameters, or the format of the file, take its groups for queries.</summary>
    protected bool RanksGroups(ParseResult parsed, DataFile file, BoosterOptions options) =>
        (parsed.ColumnOf(Group, file) ?? file.OwnGroup) == file.OwnGroup
        || options.Objective.IsRanking()
        || options.Metrics.Any(name => Metric.Parse(name).Facts.IsRanking);

    /// <summary>Reads the rows to train a new model on.</summary>
    protected abstract FileRows ReadRows(
        ParseResult parsed, MatrixRequest request, BoosterOptions options, CancellationToken cancellation);

    /// <summary>Checks the parameters first, since reading the file may take a while.</summary>
    protected TrainingData ReadTrainingData(
        ParseResult parsed,
        Terminal terminal,
        CancellationToken cancellationToken,
        Job? job = null,
        Booster? resumed = null)
    {
        string[] parameters = parsed.GetValue(_parameters) ?? [];
        BoosterOptions options = BoosterOptions.Parse(parameters, terminal);
        options = options with
        {
            Threads = parsed.GetValue(_threads) ?? options.Threads,
            Device = parsed.GetValue(_device) ?? options.Device,
        };
        if (options.Device.GpuOrdinal is int gpu)
        {
            GpuInfo.Describe(gpu); // fails with the reason if it cannot be used
        }

        options = job?.Divide(options) ?? options;
        DataFile file = Reading.Open(parsed, parsed.GetRequiredValue(Data), terminal, cancellationToken);
        FileRows rows = Read(parsed, file, options, job?.Worker, resumed, cancellationToken);
        DMatrix data = rows.Load();
        terminal.Note(
            $"Read {Phrases.Count(rows.Table.WholeRowCount, "row")} of {Phrases.Count(data.ColumnCount, "feature")} "
            + $"from {file.Path}.");
        if (resumed is not null)
        {
            rows.CheckQueries(resumed.Objective);
            ModelSchema continued =
                rows.Locating(() => SchemaExtender.Extend(resumed.Schema, data, job?.Worker, cancellationToken));
            return new TrainingData(rows, data, continued, options);
        }

        TrainingSchema chosen = rows.Locating(
            () => TrainingSchema.Choose(data, options, NumberedClasses.IfLikely, job?.Worker, cancellationToken));
        rows.CheckQueries(chosen.Task.Objective);
        SchemaNotes.Write(chosen, terminal);
        return new TrainingData(rows, data, chosen.Schema, options with { Objective = chosen.Task.Objective });
    }

    private FileRows Read(
        ParseResult parsed,
        DataFile file,
        BoosterOptions options,
        Worker? worker,
        Booster? resumed,
        CancellationToken cancellation)
    {
        var parts = new ArrowColumns
        {
            Labels = parsed.LabelsOf(_label, file) ?? resumed?.LabelNames ?? throw new UsageException(
                $"add --label COL to say what to predict: {Phrases.List(file.ColumnNames)}."),
            Categorical = parsed.ColumnsOf(_categorical, file),
            Weight = parsed.ColumnOf(_weight, file),
            Group = parsed.ColumnOf(Group, file),
            BaseMargins = parsed.ColumnsOf(_baseMargin, file),
        };
        MatrixRequest request = _features.Request(parsed, file, parts, worker);
        if (resumed is null)
        {
            return ReadRows(parsed, request, options, cancellation);
        }

        return _features.FirstLeftOut(parsed, file, resumed.FeatureNames ?? []) is { } lost
            ? throw new UsageException($"the model to resume has the feature '{lost}', which the flags leave out.")
            : request.ReadFor(resumed.Schema, ReadingPurpose.Continuing, cancellation);
    }
}
