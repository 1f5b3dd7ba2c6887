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
    private const string TrainingName = "train";
    private const string ValidationName = "valid";
    private const int RoundsPerBarScore = 10;

    private readonly Option<string> _out =
        Flags.FileOption("--out", "The model file to write: UBJSON if it ends in .ubj, else JSON.", required: true);
    private readonly Option<string> _valid = Flags.FileOption("--valid", "Held-out rows to score after each round.");
    private readonly Option<string> _checkpoint =
        Flags.FileOption("--checkpoint", "Save the model here as it grows, to resume after a crash.");
    private readonly Option<string> _resume =
        Flags.FileOption("--resume", "Continue from this model or checkpoint, up to --rounds in all.");
    private readonly Option<bool> _trainScores = new("--train-scores")
    {
        Description = "Score the training rows after every round, and keep the scores in the model. This takes longer.",
    };
    private readonly Option<bool> _json = Flags.Json();
    private readonly WorkerFlags _workers = new();

    public TrainCommand()
        : base("train", "Train a model.") =>
        Add([_out, _valid, _trainScores, _checkpoint, _resume, .. _workers.All, .. SparkFlags.Create(), _json]);

    public override string Example => "train.csv --label price --valid test.csv -p max_depth=8 --out model.json";

    public override void Run(ParseResult parsed, Terminal terminal, CancellationToken cancellationToken)
    {
        var flags = new SparkFlags(parsed);
        if (flags.ChooseSpark())
        {
            RunOnSpark(parsed, new SparkTraining(flags, terminal, cancellationToken), terminal);
            return;
        }

        using Job? job = _workers.Join(parsed, [parsed.GetValue(Data), parsed.GetValue(_valid)], cancellationToken);
        if (job is null)
        {
            Run(parsed, null, terminal, cancellationToken);
        }
        else
        {
            Terminal own = job.Worker.Rank == 0 ? terminal : new(TextWriter.Null, TextWriter.Null, interactive: false);
            job.Run(token => Run(parsed, job, own, token), cancellationToken);
        }
    }

    private void Run(ParseResult parsed, Job? job, Terminal terminal, CancellationToken cancellationToken)
    {
        // Of several workers, only the first touches the model files.
        bool writes = job?.Worker.Rank is null or 0;
        string destination = parsed.GetRequiredValue(_out);
        string? validationPath = parsed.GetValue(_valid);
        TrainingOptions training = (writes ? Plan(parsed, terminal) : new()) with
        {
            EarlyStoppingRounds = parsed.GetValue(EarlyStopping),
            Worker = job?.Worker,
        };

        using Booster? resumed = LoadResumed(training.ResumeFrom, job, terminal);
        var clock = Stopwatch.StartNew();
        DataFile? validationFile =
            validationPath is null ? null : Reading.Open(parsed, validationPath, terminal, cancellationToken);
        using TrainingData trainingData =
            terminal.While("Reading", () => ReadTrainingData(parsed, terminal, cancellationToken, job, resumed));
        (FileRows rows, DMatrix data, _, BoosterOptions options) = trainingData;
        FileRows? heldOut =
            validationFile is null ? null : trainingData.ReadValidation(validationFile, job?.Worker, cancellationToken);
        using DMatrix? validation = heldOut?.Load();
        ValidationSet[] sets = [.. SetsToScore(parsed, data, validation, resumed)];
        int checkpointedRounds = 0;
        training = training with
        {
            ColumnChoices = ColumnChoices(parsed, rows.File),
            CheckpointSaved = rounds => checkpointedRounds = rounds,
            Validation = sets,
            ShouldScoreTraining = parsed.GetValue(_json) || sets is [{ Name: TrainingName }, ..]
                ? null
                : ShownRounds(Rounds(parsed), isBarOfTraining: terminal.IsInteractive && job is null && sets is []),
        };
        TimeSpan read = clock.Elapsed;

        clock.Restart();
        RoundProgress? shown = null;
        using IDisposable keeping = Interruption.Defer(() => shown?.Rounds > 0);
        using Booster model = Train();
        clock.Stop();
        if (!writes)
        {
            return;
        }

        OutputFile.SaveModel(destination, path => model.Save(path));
        if (terminal.IsInteractive)
        {
            terminal.Note($"Read in {Wording.Duration(read)}, and trained in {Wording.Duration(clock.Elapsed)}.");
        }

        if (parsed.GetValue(_json))
        {
            PrintJson(model, destination, trainingData.RowCount, Json.Seconds(read, "train", clock), terminal);
        }
        else
        {
            Print(model, shown!.Scored, destination, terminal);
        }

        Booster Train()
        {
            try
            {
                return RoundProgress.Show(terminal, progress =>
                {
                    shown = progress;
                    return Booster.Train(
                        data, options, Rounds(parsed), training with { Progress = progress }, cancellationToken);
                });
            }
            catch (DataValidationException error)
            {
                throw (error.Set is ValidationName ? heldOut! : rows).Locate(error);
            }
            catch (TrainingCanceledException stopped) when (writes && shown!.Rounds > 0)
            {
                using Booster finished = stopped.Booster ?? throw new OperationCanceledException(cancellationToken);
                string path = UnfinishedModel.Keep(
                    finished, Rounds(parsed), training, isCheckpointed: checkpointedRounds == shown.Rounds);
                throw new InterruptedException(
                    $"Interrupted. Saved {Phrases.Count(finished.Rounds, "round")} to {path}; "
                    + $"to finish, run the same command with --resume {path}.");
            }
        }
    }

    private void RunOnSpark(ParseResult parsed, SparkTraining training, Terminal terminal)
    {
        string destination = parsed.GetRequiredValue(_out);
        using Booster? resumed = LoadResumed(Plan(parsed, terminal).ResumeFrom, null, terminal);
        if (resumed?.Rounds >= Rounds(parsed))
        {
            throw new UsageException(
                $"the model to resume has {Phrases.Count(resumed.Rounds, "round")} already; "
                + "ask for more with --rounds, or leave out --resume to start afresh.");
        }

        // The job must be told to stop, or it would run on in the cluster.
        using IDisposable stopping = Interruption.Defer();
        var clock = Stopwatch.StartNew();
        using Booster model = training.Run(parsed.GetRequiredValue(Data), Rounds(parsed), resumed);
        OutputFile.SaveModel(destination, path => model.Save(path));
        if (parsed.GetValue(_json))
        {
            // The workers read as part of training, and only they count the rows.
            PrintJson(model, destination, null, new JsonObject { ["train"] = clock.Elapsed.TotalSeconds }, terminal);
        }
        else
        {
            Print(model, null, destination, terminal);
        }
    }

    /// <summary>Every worker reads its rows as the model says, so the first sends it to the others.</summary>
    private static Booster? LoadResumed(string? path, Job? job, Terminal terminal)
    {
        using var saved = new MemoryStream();
        if (path is not null)
        {
            using Booster model = LoadModel(path);
            terminal.Note($"Resuming after {Phrases.Count(model.Rounds, "round")} from {path}.");
            model.Save(saved);
        }

        byte[] bytes = job?.Worker.Allgather(saved.ToArray())[0] ?? saved.ToArray();
        return bytes.Length == 0 ? null : Booster.Load(new MemoryStream(bytes));
    }

    /// <summary>Scoring the training rows adds up to a third to a round, so it is done only to be seen.</summary>
    private static Func<int, bool> ShownRounds(int rounds, bool isBarOfTraining) => isBarOfTraining
        ? round => round % RoundsPerBarScore == 0 || round + 1 == rounds
        : round => RoundProgress.HasLine(round, rounds);

    private static void Print(Booster model, TrainingProgress? lastScored, string destination, Terminal terminal)
    {
        string best = model.BestIteration is null ? "" : ", up to the best";
        terminal.Output.WriteLine(
            $"Saved {destination}: {Phrases.Count(model.Rounds, "round")} of {model.Objective.ToXGBoostName()}{best}.");

        // After early stopping, or with no round left to resume, the model's last round is not the last one shown.
        IEnumerable<MetricScore> scores = lastScored?.Round == model.Rounds - 1
            ? lastScored.Scores
            : from history in model.History
              let score = history.ScoreAfter(model.Rounds)
              where score is not null
              select new MetricScore(history.Set, history.Metric, score.Value);
        terminal.Table(scores.Select(score => new[] { score.Set, score.Metric, Wording.Score(score.Value) }));
    }

    private static void PrintJson(
        Booster model, string destination, long? rows, JsonObject seconds, Terminal terminal) =>
        new JsonObject
        {
            ["model"] = destination,
            ["objective"] = model.Objective.ToXGBoostName(),
            ["rows"] = rows,
            ["features"] = Json.Strings(model.FeatureNames),
            ["classes"] = Json.Strings(model.ClassNames),
            ["rounds"] = model.Rounds,
            ["best_iteration"] = model.BestIteration,
            ["metrics"] = Curves(model, ValidationName, SparkTraining.ValidationName),
            ["train_metrics"] = Curves(model, TrainingName),
            ["seconds"] = seconds,
        }.Print(terminal);

    private static JsonObject Curves(Booster model, params string[] sets) => Json.Object(model.History
        .Where(history => sets.Contains(history.Set))
        .Select(history => (history.Metric, (JsonNode?)Json.Numbers(history.Values))));

    /// <summary>The held-out rows come last, since early stopping watches the last set.</summary>
    private IEnumerable<ValidationSet> SetsToScore(
        ParseResult parsed, DMatrix data, DMatrix? validation, Booster? resumed)
    {
        // A history of held-out scores can only carry on with the sets that it has.
        IReadOnlyList<MetricHistory> earlier = validation is null ? [] : resumed?.History ?? [];
        bool scoresTraining = earlier.Any(history => history.Set != TrainingName)
            ? earlier.Any(history => history.Set == TrainingName)
            : parsed.GetValue(_trainScores);
        if (scoresTraining)
        {
            yield return new ValidationSet(TrainingName, data);
        }

        if (validation is not null)
        {
            yield return new ValidationSet(ValidationName, validation);
        }
    }

    /// <summary>Checks all that can be checked before the data is read.</summary>
    private TrainingOptions Plan(ParseResult parsed, Terminal terminal)
    {
        string? checkpoint = parsed.GetValue(_checkpoint);
        string? resume = parsed.GetValue(_resume);
        string destination = parsed.GetRequiredValue(_out);
        string?[] inputs = [parsed.GetValue(Data), parsed.GetValue(_valid)];
        OutputFile.Check(destination, Content.Model, inputs);
        if (parsed.GetValue(_valid) is { } heldOut)
        {
            HeldOutFiles.Check(parsed.GetRequiredValue(Data), heldOut);
        }

        if (parsed.GetValue(EarlyStopping) is not null && parsed.GetValue(_valid) is null)
        {
            throw new UsageException("--early-stopping needs held-out rows to watch; add --valid FILE.");
        }

        // A command that resumes from a file that it writes itself can be both the first run and every rerun.
        if (resume is not null && !Path.Exists(resume)
            && (Destination.AreSame(resume, destination) || Destination.AreSame(resume, checkpoint)))
        {
            terminal.Note($"There is no {resume} yet, so training starts from the first round.");
            resume = null;
        }

        if (checkpoint is not null)
        {
            OutputFile.CheckIsNoInput(checkpoint, inputs);
            CheckpointWriter.Check(checkpoint, resume, destination);
        }

        return new TrainingOptions
        {
            CheckpointPath = checkpoint,
            ResumeFrom = resume,
            ModelPath = destination,
            Logger = terminal,
        };
    }
}
