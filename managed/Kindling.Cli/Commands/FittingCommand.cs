using System.CommandLine;
using Kindling.Cli.Inputs;
using Kindling.Cli.Launch;
using Kindling.Cli.Output;
using Kindling.Data;

namespace Kindling.Cli.Commands;

/// <summary>
/// What <c>train</c> and <c>cv</c> share: the flags that describe a training file and the parameters.
/// </summary>
internal abstract class FittingCommand : ToolCommand
{
    private const int DefaultRounds = 100;

    private readonly Option<string[]> _label =
        Flags.Columns("--label", "The column to predict, or several. A LIBSVM file needs none.");
    private readonly Option<string[]> _features =
        Flags.Columns("--features", "The columns to learn from. By default, all others.");
    private readonly Option<string[]> _drop = Flags.Columns("--drop", "Columns to leave out.");
    private readonly Option<string[]> _categorical =
        Flags.Columns("--categorical", "Columns of categories that look like numbers.");
    private readonly Option<string> _weight = Flags.Weight();
    private readonly Option<string[]> _baseMargin = Flags.BaseMargin();
    private readonly Option<int?> _rounds =
        Flags.Number("--rounds", $"The rounds of boosting. By default, {DefaultRounds}.", least: 0);
    private readonly Option<int?> _threads = Flags.Threads();
    private readonly Option<Device?> _device = Flags.Device("Where to train. By default, cpu.");
    private readonly Option<string[]> _parameters = new("-p")
    {
        Description = "An XGBoost parameter, such as max_depth=8. May be repeated.",
        HelpName = "NAME=VALUE",
    };

    protected FittingCommand(string name, string description)
        : base(name, description)
    {
        Arguments.Add(Data);
        Add(
            _label,
            _features,
            _drop,
            _categorical,
            _weight,
            Group,
            _baseMargin,
            _rounds,
            EarlyStopping,
            _parameters,
            _threads,
            _device);
        Add(Reading.All);
    }

    protected Argument<string> Data { get; } = Flags.Data();

    protected ReadingFlags Reading { get; } = new();

    protected Option<string> Group { get; } = Flags.Group();

    protected Option<int?> EarlyStopping { get; } = Flags.Number(
        "--early-stopping", "Stop when the last metric has not improved on held-out rows for N rounds.", least: 1);

    protected int Rounds(ParseResult parsed) => parsed.GetValue(_rounds) ?? DefaultRounds;

    /// <summary>Whether <c>--group</c> is a reason to choose a ranking objective.</summary>
    protected virtual bool GroupsSuggestRanking(BoosterOptions options) => true;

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

        bool hasObjective = options.IsSet("objective");
        options = job?.Divide(options) ?? options;
        DataFile file = Reading.Open(parsed, parsed.GetRequiredValue(Data), terminal, cancellationToken);
        Layout layout = LayoutOf(parsed, file);
        layout = resumed is null ? layout : layout.Resuming(resumed, file, terminal);
        var input = new Input(file, layout, cancellationToken, job?.Worker);
        terminal.Note(
            $"Read {Wording.Count(input.WholeRowCount, "row")} of {Wording.Count(input.FeatureCount, "feature")} "
            + $"from {file.Path}.");
        if (resumed is null)
        {
            bool ranked = layout.Group is not null && (layout.Group == file.OwnGroup || GroupsSuggestRanking(options));
            return TrainingData.Settle(input, layout, options, hasObjective, ranked, terminal);
        }

        input.WarnOfUnseen(layout, terminal);
        return new TrainingData(input, layout, hasObjective ? options : options with { Objective = resumed.Objective });
    }

    private Layout LayoutOf(ParseResult parsed, DataFile file)
    {
        string[] labels = parsed.LabelsOf(_label, file)
            ?? throw new UsageException($"add --label COL to say what to predict: {Wording.List(file.ColumnNames)}.");
        string[] dropped = parsed.ColumnsOf(_drop, file);
        HashSet<string> categorical = [.. parsed.ColumnsOf(_categorical, file)];
        Layout layout = new Layout
        {
            Labels = labels,
            LabelType = labels is not [string label] ? ColumnType.Number : TypeOf(label),
            Weight = parsed.ColumnOf(_weight, file),
            Group = parsed.ColumnOf(Group, file) ?? (dropped.Contains(file.OwnGroup) ? null : file.OwnGroup),
            BaseMargins = parsed.ColumnsOf(_baseMargin, file),
        }.Choosing(file, parsed.ColumnsOf(_features, file), dropped, TypeOf);
        IReadOnlyList<string> features = layout.Parts.Features!;
        return categorical.Except([.. features, .. labels is [_] ? labels : []]).FirstOrDefault() is { } stray
            ? throw new UsageException($"--categorical names '{stray}', but the features are {Wording.List(features)}.")
            : layout;

        ColumnType TypeOf(string column) => categorical.Contains(column) ? ColumnType.Text : ColumnType.Inferred;
    }
}
