using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Kindling.Cli.Launch;
using Kindling.Cli.Output;
using Kindling.Data;
using Kindling.Data.Table;
using Kindling.Models;

namespace Kindling.Cli.Commands;

internal sealed class TrainCommand : FittingCommand
{
    private readonly Option<string> _out =
        Flags.FileOption("--out", "The model file to write: UBJSON if it ends in .ubj, else JSON.", required: true);
    private readonly FitFlags _fit = new();
    private readonly Option<string> _valid = Flags.FileOption(
        "--valid", "Held-out rows, for an automatic fit to make its choices on, or to score after each round.");
    private readonly Option<string> _checkpoint =
        Flags.FileOption("--checkpoint", "Save the work here as it goes on, to resume after a crash.");
    private readonly Option<string> _resume = Flags.FileOption(
        "--resume", "Finish the automatic fit in this checkpoint, or continue a model up to --rounds in all.");
    private readonly Option<bool> _trainScores = new("--train-scores")
    {
        Description = "With --rounds, score the training rows after every round, and keep the scores in the model.",
    };
    private readonly Option<bool> _json = Flags.Json();
    private readonly WorkerFlags _workers = new();

    public TrainCommand()
        : base(
            "train",
            "Train a model: automatically, or by plain boosting with --rounds.",
            rounds: "The rounds of plain boosting. Without it, Kindling chooses them and all that you do not set.")
    {
        Group.Description = "The column of queries, for ranking, or of groups that an automatic fit holds out whole.";
        Add([
            _out, _fit.Effort, _fit.Time, _valid, _trainScores, _checkpoint, _resume, .. _workers.All,
            .. SparkFlags.Create(), _json,
        ]);
    }

    public override string Example => "train.csv --label price --out model.json";

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        var flags = new SparkFlags(parsed);
        bool isOnSpark = flags.ChooseSpark();
        CheckFlags(parsed);
        if (isOnSpark)
        {
            RunOnSpark(parsed, new SparkTraining(flags, terminal, cancellationToken), terminal);
            return;
        }

        // The line that says where the work was kept comes only once the other workers have exited.
        bool hasKeptWork = false;
        using IDisposable waiting = Interruption.Defer(() => hasKeptWork);
        using Job? job = _workers.Join(parsed, [parsed.GetValue(Data), parsed.GetValue(_valid)], cancellationToken);
        if (job is null)
        {
            Run(parsed, null, terminal, cancellationToken);
        }
        else
        {
            Terminal own = job.Worker.Rank == 0 ? terminal : new(TextWriter.Null, TextWriter.Null, interactive: false);
            try
            {
                job.Run(token => Run(parsed, job, own, token), cancellationToken);
            }
            catch (InterruptedException)
            {
                hasKeptWork = true;
                throw;
            }
        }
    }

    protected override FileRows ReadRows(
        ParseResult parsed, MatrixRequest request, BoosterOptions options, CancellationToken cancellation)
    {
        if (parsed.GetValue(Rounds) is not null)
        {
            return request.ReadToTrain(cancellation);
        }

        request = request with { Time = parsed.ColumnOf(_fit.Time, request.File) };
        FileRows rows = RanksGroups(parsed, request.File, options)
            ? request.ReadToTrain(cancellation)
            : GroupedRows.Read(request, options, cancellation);
        Option? rival = Array.Find<Option>([_valid, _fit.Time], flag => parsed.GetResult(flag) is not null);
        return rival is not null && rows.Parts.Group is null && parsed.GetValue(Group) is not null
            ? throw FitFlags.BothHoldOut(Group.Name, rival.Name)
            : rows;
    }

    private void Run(ParseResult parsed, Job? job, Terminal terminal, CancellationToken cancellationToken)
    {
        ModelPaths? paths = job?.Worker.Rank is null or 0 ? CheckFiles(parsed, terminal) : null;
        int? rounds = parsed.GetValue(Rounds);
        using Booster? resumed = ResumedModel.Load(paths?.Resume, rounds, job, terminal);

        var clock = Stopwatch.StartNew();
        DataFile? validationFile =
            parsed.GetValue(_valid) is { } path ? Reading.Open(parsed, path, terminal, cancellationToken) : null;
        using TrainingData data =
            terminal.While("Reading", () => ReadTrainingData(parsed, terminal, cancellationToken, job, resumed));
        FileRows? heldOut =
            validationFile is null ? null : data.ReadValidation(validationFile, job?.Worker, cancellationToken);
        using DMatrix? validation = heldOut?.Load();
        TimeSpan read = clock.Elapsed;

        clock.Restart();
        var setup = new TrainingSetup(data, validation, parsed.GetValue(EarlyStopping), paths, job?.Worker, terminal);
        ILocalTraining training = rounds is null
            ? new AutomaticTraining(setup, _fit.EffortOf(parsed))
            : new PlainTraining(setup, rounds.Value, resumed)
            {
                ColumnChoices = ColumnChoices(parsed, data.Rows.File),
                KeepsTrainingScores = parsed.GetValue(_trainScores),
                IsTimed = parsed.GetValue(_json),
            };
        using IDisposable keeping = Interruption.Defer(() => training.HasWork);
        using Booster model = Train();
        clock.Stop();
        if (paths is null)
        {
            return;
        }

        OutputFile.SaveModel(paths.Model, file => model.Save(file));
        if (terminal.IsInteractive)
        {
            terminal.Note($"Read in {Wording.Duration(read)}, and trained in {Wording.Duration(clock.Elapsed)}.");
        }

        if (parsed.GetValue(_json))
        {
            TrainingSummary.PrintJson(model, paths.Model, data.RowCount, Json.Seconds(read, "train", clock), terminal);
        }
        else
        {
            TrainingSummary.Print(model, training.Scored, paths.Model, terminal);
        }

        Booster Train()
        {
            try
            {
                return training.Run(cancellationToken);
            }
            catch (DataValidationException error)
            {
                throw (error.Set is PlainTraining.ValidationName ? heldOut! : data.Rows).Locate(error);
            }
        }
    }

    private void RunOnSpark(ParseResult parsed, SparkTraining training, Terminal terminal)
    {
        ModelPaths paths = CheckFiles(parsed, terminal);
        int? rounds = parsed.GetValue(Rounds);
        using Booster? resumed = ResumedModel.Load(paths.Resume, rounds, null, terminal);

        // The job must be told to stop, or it would run on in the cluster.
        using IDisposable stopping = Interruption.Defer();
        var clock = Stopwatch.StartNew();
        using Booster model = rounds is null
            ? training.Fit(parsed.GetRequiredValue(Data), _fit.EffortOf(parsed))
            : training.Boost(parsed.GetRequiredValue(Data), rounds.Value, resumed);
        OutputFile.SaveModel(paths.Model, file => model.Save(file));
        if (parsed.GetValue(_json))
        {
            // The workers read as part of training, and only they count the rows.
            var seconds = new JsonObject { ["train"] = clock.Elapsed.TotalSeconds };
            TrainingSummary.PrintJson(model, paths.Model, null, seconds, terminal);
        }
        else
        {
            TrainingSummary.Print(model, null, paths.Model, terminal);
        }
    }

    /// <summary>Refuses flags that do not go together.</summary>
    private void CheckFlags(ParseResult parsed)
    {
        bool hasValidation = parsed.GetValue(_valid) is not null;
        if (parsed.GetValue(Rounds) is not null)
        {
            _fit.RefuseWithRounds(parsed);
            if (parsed.GetValue(EarlyStopping) is not null && !hasValidation)
            {
                throw new UsageException("--early-stopping needs held-out rows to watch; add --valid FILE.");
            }
        }
        else if (parsed.GetValue(_trainScores))
        {
            throw new UsageException("--train-scores needs --rounds N; an automatic fit keeps no round's scores.");
        }
        else if (hasValidation && parsed.GetValue(_fit.Time) is not null)
        {
            throw FitFlags.BothHoldOut(_fit.Time.Name, _valid.Name);
        }
        else if (Destination.AreSame(parsed.GetRequiredValue(_out), parsed.GetValue(_checkpoint)))
        {
            throw new UsageException(
                "an unfinished automatic fit would pass for the model, so give --checkpoint another name than --out.");
        }
    }

    private ModelPaths CheckFiles(ParseResult parsed, Terminal terminal)
    {
        ModelPaths paths = new(parsed.GetRequiredValue(_out), parsed.GetValue(_checkpoint), parsed.GetValue(_resume));
        paths = paths.Check([parsed.GetValue(Data), parsed.GetValue(_valid)], terminal);
        if (parsed.GetValue(_valid) is { } heldOut)
        {
            HeldOutFiles.Check(parsed.GetRequiredValue(Data), heldOut);
        }

        return paths;
    }
}
