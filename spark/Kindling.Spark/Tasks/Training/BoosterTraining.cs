namespace Kindling.Spark.Tasks;

/// <summary>One worker's part of a <see cref="TrainTask"/>.</summary>
internal sealed class BoosterTraining(TrainTask task, WorkerGroup workers, FeatureLayout layout, Booster? initial)
{
    private NumberedClasses NumberedClasses => task.LabelUse switch
    {
        LabelUse.Class => NumberedClasses.Always,
        LabelUse.Inferred => NumberedClasses.IfLikely,
        _ => NumberedClasses.Never,
    };

    private TaskLog? Progress => workers.Rank == 0 ? workers.Context.Log : null;

    public static byte[] Run(TrainTask task, Partition rows, WorkerGroup workers)
    {
        using Booster? initial = workers.Context.Model.Length == 0 ? null : workers.Context.LoadBooster();
        var training = new BoosterTraining(task, workers, FeatureLayout.Gather(workers, rows, task.Features), initial);
        return task.ValidationIndicator is { } indicator ? training.Split(rows, indicator) : training.Train(rows, null);
    }

    private byte[] Split(Partition rows, string indicator)
    {
        using var fitted = new Partition(task.Columns(), task.MemoryLimit);
        using var heldOut = new Partition(task.Columns(), task.MemoryLimit);
        rows.MoveTo(
            fitted, heldOut, batch => [.. batch.Finite(indicator, "validation indicator").Select(flag => flag != 0)]);
        if (!workers.HaveRows(fitted))
        {
            throw new DataValidationException(
                "It is true in every row, so none is left to train on.", column: indicator);
        }

        if (workers.HaveRows(heldOut))
        {
            return Train(fitted, heldOut);
        }

        // Rows drawn at random in their place could flatter an automatic fit's score.
        string? need = task.Effort is not null ? "an automatic fit is to choose on those rows"
            : task.EarlyStoppingRounds is not null ? "early stopping needs validation rows"
            : null;
        return need is null
            ? Train(fitted, null)
            : throw new DataValidationException($"It is true in no row, but {need}.", column: indicator);
    }

    private byte[] Train(Partition fitted, Partition? heldOut)
    {
        string[]? classes = heldOut is null ? null : ClassesBeyondTraining(fitted, heldOut);
        using DMatrix data = Read(fitted, classes);
        using DMatrix? validation = heldOut is null ? null : Read(heldOut, classes);

        // Training itself takes numbers as numbers, so any other policy must choose the objective first.
        BoosterOptions options = Options();
        TrainingSchema? chosen = initial is null && NumberedClasses != NumberedClasses.Never
            ? TrainingSchema.Choose(data, options, NumberedClasses, workers.Worker, workers.Failed)
            : null;
        options = chosen is null ? options : options with { Objective = chosen.Task.Objective };

        using Booster model = task.Effort is { } effort
            ? FitAutomatically(data, validation, options, effort)
            : Boost(data, validation, options);
        var notes = new TrainingNotes(workers.Warnings(), chosen?.Identifiers ?? [], chosen?.Task.Reason);
        return workers.Rank == 0 ? new TrainResult(model, notes).ToBytes() : [];
    }

    private Booster Boost(DMatrix data, DMatrix? validation, BoosterOptions options)
    {
        ValidationSet?[] sets =
        [
            task.ScoresTraining ? new ValidationSet("train", data) : null,
            validation is null ? null : new ValidationSet("validation", validation),
        ];
        var training = new TrainingOptions
        {
            Validation = [.. sets.OfType<ValidationSet>()],
            EarlyStoppingRounds = task.EarlyStoppingRounds,
            InitialModel = initial,
            Worker = workers.Worker,
            Logger = workers.Context.Log,
            Progress = Progress,
        };
        return Booster.Train(data, options, task.Rounds, training, workers.Failed);
    }

    private Booster FitAutomatically(DMatrix data, DMatrix? validation, BoosterOptions options, Effort effort)
    {
        var fit = new AutomaticOptions
        {
            Effort = effort,
            Validation = validation,
            EarlyStoppingRounds = task.EarlyStoppingRounds,
            Worker = workers.Worker,
            Logger = workers.Context.Log,
            Progress = Progress,
        };
        return Booster.Train(data, options, fit, workers.Failed);
    }

    private BoosterOptions Options()
    {
        BoosterOptions options = BoosterOptions.Parse(task.Parameters, workers.Context.Log);
        if (task.LabelUse == LabelUse.OneHot)
        {
            options = options with { MultiStrategy = MultiStrategy.MultiOutputTree };
        }

        if (task.FeatureSubsetStrategy is { } strategy)
        {
            // A share is rounded down, so the extra half keeps float32 from losing a feature.
            double share = (FeatureSubset.Count(strategy, layout.Count) + 0.5) / layout.Count;
            options = options with { ColumnSampleByNode = Math.Min(1, share) };
        }

        return options with
        {
            Threads = workers.Context.Threads,
            Device = options.Device == Device.Cpu ? Device.Cpu : workers.Gpu,
        };
    }

    /// <summary>The classes of both sets, if a rare one has fallen wholly among the validation rows.</summary>
    private string[]? ClassesBeyondTraining(Partition fitted, Partition heldOut)
    {
        if (task is not { LabelUse: LabelUse.Class, PositiveClass: null } || initial is not null)
        {
            return null;
        }

        ClassColumn trained = ClassColumn.Read(fitted, task.Labels[0], workers);
        string[] all = [.. trained.Classes.Union(ClassColumn.Read(heldOut, task.Labels[0], workers).Classes)];
        return all.Length == trained.Classes.Length ? null
            : trained.IsText ? LabelEncoder.Order(all)
            : [.. all.OrderBy(ClassColumn.NumberOf)];
    }

    private DMatrix Read(Partition rows, string[]? classes) =>
        layout.Read(rows, task.Features, TrainingTargets.Read(task, rows, workers, classes), initial?.Model.Features);
}
