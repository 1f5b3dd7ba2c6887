namespace Kindling.Spark.Tasks;

/// <summary>One worker's part of a <see cref="TrainTask"/>.</summary>
internal sealed class BoosterTraining(TrainTask task, Team team, FeatureLayout layout, ClassPlan? classes)
{
    public static byte[] Run(TrainTask task, Partition rows, Team team)
    {
        using Booster? initial = team.Context.Model.Length == 0 ? null : team.Context.LoadBooster();
        ClassPlan? classes = task.LabelUse == LabelUse.Number
            ? null
            : ClassPlan.Agree(task, rows, team, BoosterOptions.Parse(task.Parameters).ClassCount, initial);
        var training = new BoosterTraining(task, team, FeatureLayout.Gather(team, rows, task.Features), classes);
        if (task.ValidationIndicator is not { } indicator)
        {
            return training.Train(rows, null, initial);
        }

        using var fitted = new Partition(task.Columns(), task.MemoryLimit);
        using var heldOut = new Partition(task.Columns(), task.MemoryLimit);
        rows.MoveTo(
            fitted, heldOut, batch => [.. batch.Finite(indicator, "validation indicator").Select(flag => flag != 0)]);
        bool AnyIn(Partition part) => team.Gather([part.RowCount]).Sum() > 0;
        return (AnyIn(fitted), AnyIn(heldOut)) switch
        {
            (false, _) => throw new DataValidationException(
                "It is true in every row, so none is left to train on.", column: indicator),
            (_, false) when task.EarlyStoppingRounds is not null => throw new DataValidationException(
                "It is true in no row, but early stopping needs validation rows.", column: indicator),
            (_, bool validates) => training.Train(fitted, validates ? heldOut : null, initial),
        };
    }

    private byte[] Train(Partition fitted, Partition? heldOut, Booster? initial)
    {
        TaskLog log = team.Context.Log;
        using DMatrix data = Read(fitted);
        using DMatrix? validation = heldOut is null ? null : Read(heldOut);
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
            Worker = team.Worker,
            Logger = log,
            Progress = team.Rank == 0 ? log : null,
        };
        using Booster model = Booster.Train(data, Options(initial), task.Rounds, training, team.Failed);
        string[] warnings = team.Warnings();
        return team.Rank == 0 ? new TrainResult(model, warnings).ToBytes() : [];
    }

    private BoosterOptions Options(Booster? initial)
    {
        // A later value replaces an earlier one, so the user's objective wins.
        Objective objective = initial?.Objective ?? classes?.DefaultObjective
            ?? (task.Group is null ? Objective.SquaredError : Objective.RankNdcg);
        BoosterOptions options = BoosterOptions.Parse(
            task.Parameters.Prepend($"objective={objective.ToXGBoostName()}"), team.Context.Log);
        options = classes?.Apply(options) ?? options;
        if (task.FeatureSubsetStrategy is { } strategy)
        {
            // A share is rounded down, so the extra half keeps float32 from losing a feature.
            double share = (FeatureSubset.Count(strategy, layout.Count) + 0.5) / layout.Count;
            options = options with { ColumnSampleByNode = Math.Min(1, share) };
        }

        return options with
        {
            Threads = team.Context.Threads,
            Device = options.Device == Device.Cpu ? Device.Cpu : team.Gpu,
        };
    }

    private DMatrix Read(Partition rows)
    {
        float[] labels = rows.Collect(task.Label, batch => classes?.Encode(batch) ?? batch.Table(task.Label, "label"));
        using DMatrix unlabelled = layout.Read(rows, task.Features, new DMatrixOptions
        {
            Weights = rows.Collect(task.Weight, batch => (batch.Weights(task.Weight), 1)),
            BaseMargins = rows.Collect(task.BaseMargin, batch => batch.Table(task.BaseMargin!, "base margin")),
            GroupIds = task.Group is null ? [] : rows.SelectMany(new QueryIds(task.Group).Read).ToArray(),
        });
        return new DMatrix(unlabelled.Features, unlabelled.Targets with
        {
            Labels = labels,
            Schema = unlabelled.Targets.Schema with
            {
                Labels = labels.Length == rows.RowCount
                    ? [TargetSchema.Column(ColumnRole.Label, task.Label)]
                    : [.. Enumerable.Repeat(TargetSchema.Column(ColumnRole.Label), (int)(labels.Length / rows.RowCount))],
                Classes = classes?.Names,
            },
        });
    }
}
